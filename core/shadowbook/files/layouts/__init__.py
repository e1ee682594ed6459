"""Layouts that no mapping can express. Each module here has `claims` and `read`:

claims(sheet: Sheet) -> str | None                  the kind of table, if the sheet is its own
read(sheet: Sheet, faults: Faults) -> Iterator[Rows]
"""
