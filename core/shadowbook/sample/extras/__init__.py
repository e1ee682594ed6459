"""More of the sample. Each module here has `write`, and may have `finish`:

write(supplier: Supplier, folder: Path) -> None     adds ordinary files, before the import
finish(book: Book) -> None                          adds what no file holds, such as drafts
"""
