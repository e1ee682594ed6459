"""Text files: any usual encoding, separator and line end, read a block at a time."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.csv

from shadowbook.files import limits
from shadowbook.files.containers.sheets import NUMBER, TAIL_ROWS, TEXT, Chunk, Sheet, text_chunk
from shadowbook.files.containers.sources import Source
from shadowbook.files.faults import Faults, refusal
from shadowbook.files.headings import known_headings
from shadowbook.model.arrays import Flags

BLOCK_BYTES = 32 * limits.MEGABYTE
HEAD_BYTES = 128 * 1024
_RAGGED_ROWS_AT_ONCE = 100_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_THOUSANDS = re.compile(r"(^|,)[-($]*[1-9]\d{0,2},\d{3}(\.\d+)?\)?(,|$)")
SPLIT_NUMBER = (
    "a number such as 1,234.50 seems to be split at its comma. Put it in quotes, or remove the "
    "comma."
)
_LINE_END = re.compile(rb"\r\n|\r|\n")


def wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, known by its mark or by its zero bytes."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if len(start) > 8 and start[offset:400:2].count(0) > len(start[:400]) * 0.4:
            return encoding
    return None


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error("windows-1252", _as_windows_1252)


def narrow_text(data: bytes) -> tuple[str, bool]:
    """The text, and whether some of it was not UTF-8 and was read as Windows-1252."""
    try:
        return data.decode("utf-8"), False
    except UnicodeDecodeError:
        return data.decode("utf-8", errors="windows-1252"), True


def decoded(data: bytes) -> str:
    wide = wide_encoding(data)
    return (data.decode(wide, errors="replace") if wide else narrow_text(data)[0]).lstrip("\ufeff")


def _records(text: str, delimiter: str) -> Iterator[tuple[list[str], int]]:
    """Each row, with the number of lines read so far."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    return ((row, reader.line_num) for row in reader)


def _choose_delimiter(text: str) -> str:
    def score(delimiter: str) -> tuple[int, int, int]:
        rows = [row for row, _ in islice(_records(text, delimiter), 60)]
        known = max((known_headings(row) for row in rows if len(row) > 1), default=0)
        widths = Counter(len(row) for row in rows if len(row) > 1).most_common(1)
        return (known, *widths[0][::-1]) if widths else (0, 0, 0)

    present = [delimiter for delimiter in ",;\t|" if delimiter in text] or [","]
    return max(present, key=score) if len(present) > 1 else present[0]


class DelimitedSheet(Sheet):
    def __init__(self, source: Source, start: bytes, head_rows: int) -> None:
        self._source, self._wide = source, wide_encoding(start)
        whole = len(start) < HEAD_BYTES
        if self._wide:
            start = start.decode(self._wide, errors="ignore").encode()
        if b"\0" in start.rstrip(b"\0"):
            raise refusal(source.name, "it is not a text file or a workbook.")
        start = start if whole else start[: max(start.rfind(b"\n"), start.rfind(b"\r")) + 1]
        text = narrow_text(start.removeprefix(codecs.BOM_UTF8))[0]
        try:
            delimiter = _choose_delimiter(text[:20_000])
            records = list(islice(_records(text, delimiter), head_rows))
        except csv.Error as error:
            raise refusal(source.name, f"it is not a table ({error}).") from None
        super().__init__(source.name, source.path, [[c.strip() for c in r] for r, _ in records])
        self.delimiter = delimiter
        self._lines = [lines for _, lines in records]
        if whole:
            self.tail = [line.split(delimiter) for line in text[-2000:].splitlines()[-TAIL_ROWS:]]

    def _blocks(self) -> Iterator[tuple[bytes, float]]:
        """Whole lines in a one-byte or UTF-8 encoding, with the share of the file read."""
        decoder = codecs.getincrementaldecoder(self._wide or "utf-8")(errors="replace")
        rest, done = b"", 0
        with self._source.open() as stream:
            while True:
                data = stream.read(min(BLOCK_BYTES, self._source.size - done + 1))
                done += len(data)
                last = not data or done >= self._source.size
                data = decoder.decode(data, last).encode() if self._wide else data
                data = rest + data if rest else data
                if last:
                    yield data.rstrip(b"\x1a\0"), 1.0
                    return
                cut = data.rfind(b"\n") + 1 or data.rfind(b"\r") + 1
                if data.count(b'"', 0, cut) % 2:
                    cut = data.rfind(b"\n", 0, data.rfind(b'"', 0, cut)) + 1
                data, rest = data[:cut], data[cut:]
                if len(rest) > limits.LINE_BYTES:
                    raise refusal(
                        self.name, "it has a line over 1 MB, or a quote that never closes."
                    )
                yield data, done / self._source.size

    def chunks(
        self, header: int, wanted: Mapping[int, pa.DataType], faults: Faults
    ) -> Iterator[Chunk]:
        widths = Counter(len(row) for row in self.head[header + 1 : header + 100] if any(row))
        width = max(len(self.head[header]), *(w for w, _ in widths.most_common(1)), 0)
        row, skip = header + 2, self._lines[header]
        for data, share in self._blocks():
            ends = [found.end() for found in islice(_LINE_END.finditer(data), skip)]
            start = len(data) if len(ends) < skip else ends[-1] if ends else 0
            skip -= len(ends)
            if start == len(data):
                continue
            # A sample of the bytes is enough to see a flood of empty lines before it is laid out.
            lines = np.isin(np.frombuffer(data, np.uint8)[::61], (10, 13)).sum() * 61
            if lines * len(wanted) > limits.BLOCK_CELLS:
                raise refusal(self.name, "it has millions of empty lines. Remove them.")
            plain = self._parse(pa.py_buffer(data)[start:], width, wanted)
            if plain is not None:
                size = len(next(iter(plain.values())))
                yield Chunk(plain, np.arange(row, row + size), share)
                row += size
                continue
            for chunk in self._parse_slowly(data[start:], width, wanted, row, share, faults):
                yield chunk
                row += len(chunk)

    def _parse(
        self, data: pa.Buffer, width: int, wanted: Mapping[int, pa.DataType]
    ) -> dict[int, pa.Array] | None:
        """Arrow's parser: with numbers as numbers if it can, else as text. None if it fails."""
        as_text = {n: TEXT if kind == NUMBER else kind for n, kind in wanted.items()}
        for types in (wanted, as_text):
            try:
                table = pyarrow.csv.read_csv(
                    pa.BufferReader(data),
                    pyarrow.csv.ReadOptions(
                        column_names=[str(n) for n in range(width)], block_size=2 * limits.MEGABYTE
                    ),
                    pyarrow.csv.ParseOptions(delimiter=self.delimiter, ignore_empty_lines=False),
                    pyarrow.csv.ConvertOptions(
                        column_types={str(n): kind for n, kind in types.items()},
                        include_columns=[str(n) for n in types],
                        include_missing_columns=True,
                        null_values=[""],
                        strings_can_be_null=True,
                    ),
                )
            except pa.ArrowException:
                continue
            cells = {n: table[str(n)].combine_chunks() for n in types}
            return None if any(map(_is_misparsed, cells.values())) else cells
        return None

    def _parse_slowly(
        self,
        data: bytes,
        width: int,
        wanted: Mapping[int, pa.DataType],
        row: int,
        share: float,
        faults: Faults,
    ) -> Iterator[Chunk]:
        """For ragged rows, spaces before quotes, and text that is not UTF-8."""
        text, is_legacy = narrow_text(data)
        if is_legacy:
            faults.remark("it is not UTF-8, so it was read as Windows-1252. Check accented names.")
        records = (record for record, _ in _records(text, self.delimiter or ","))
        grid: list[list[str]] = []
        try:
            while more := list(islice(records, _RAGGED_ROWS_AT_ONCE)):
                grid = more
                chunk = text_chunk(grid, row, wanted, share)
                long = np.array([any(cell.strip() for cell in r[width:]) for r in grid])
                faults.at(chunk.rows, long, None, "it has more cells than the header has headings.")
                if self.delimiter == ",":
                    faults.at(chunk.rows, ~long & _split_numbers(grid), None, SPLIT_NUMBER)
                yield chunk
                row += len(grid)
        except csv.Error as error:
            raise refusal(self.name, f"near row {row} it is not a table ({error}).") from None
        others_whole = all(len(record) >= width for record in grid[:-1] if record)
        if len(grid) > 1 and 1 < len(grid[-1]) < width and others_whole and text[-1] not in "\r\n":
            faults.at(np.array([row - 1]), np.array([True]), None, "the file is cut off here.")


def _split_numbers(grid: list[list[str]]) -> Flags:
    """Rows that are longer than the rest, where `1,234.50` with no quotes would explain it."""
    widths = Counter(len(row) for row in grid if len(row) > 1)
    usual = min(widths, key=lambda width: (-widths[width], width), default=0)
    # Where rows leave out their closing blanks, a longer row says nothing.
    padded = any(len(row) == usual > 0 and not row[-1].strip() for row in grid)
    return np.array(
        [
            len(row) > usual
            and (padded or not row[-1].strip())
            and bool(_THOUSANDS.search(",".join(row)))
            for row in grid
        ]
    )


def _is_misparsed(cells: pa.Array) -> bool:
    """Arrow keeps the quotes of a cell that has a space before them."""
    if cells.type == NUMBER or not len(cells):
        return False
    sample = cells.dictionary if pa.types.is_dictionary(cells.type) else cells
    return any(text and text.lstrip().startswith('"') for text in sample[:20].to_pylist())
