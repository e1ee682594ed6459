"""The workbook of a period, and the sheets that it shares with a dispute's."""
