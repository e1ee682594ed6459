"""The most that the reader accepts. Each is well above any real file."""

MEGABYTE = 2**20
TEXT_FILE_BYTES = 2048 * MEGABYTE
UNZIPPED_BYTES = 4096 * MEGABYTE
#: Workbooks, JSON and zips inside zips are held in memory whole.
WHOLE_FILE_BYTES = 100 * MEGABYTE
WORKBOOK_UNZIPPED_BYTES = 500 * MEGABYTE
WORKBOOK_CELLS = 20_000_000
ZIP_DEPTH = 3
FILES = 20_000
COLUMNS = 2_000
LINE_BYTES = MEGABYTE
#: The cells of one block of text. Only lines with next to nothing in them can reach it.
BLOCK_CELLS = 40_000_000
#: Prices, dispatch and telemetry are read piece by piece. Other tables are held whole.
SERIES_ROWS = 50_000_000
TABLE_ROWS = 3_000_000
PROBLEMS_LISTED = 1_000


def too_large(what: str, size: int, limit: int) -> str:
    return (
        f"{what} is {size // MEGABYTE:,} MB, and the limit is {limit // MEGABYTE:,} MB. "
        "Split it into smaller files."
    )
