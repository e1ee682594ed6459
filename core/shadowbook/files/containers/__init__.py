"""What holds the cells: folders, zips, text files, workbooks and JSON."""
