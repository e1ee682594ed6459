"""The dialogs that bring data into a book: the preview, mappings, set-up and typed rows."""
