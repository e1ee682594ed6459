import pytest

from shadowbook import Refused
from shadowbook.book.importing import CHARGES
from shadowbook.files.containers.sources import find_sources
from shadowbook.files.mappings.mapping import Answers
from shadowbook.files.reader import read_source
from shadowbook.model.market_time import Grain, iso
from shadowbook.model.rows import Rows
from tests.support import write


class Reader:
    """Reads one file, given as text, bytes or a path, without a book."""

    def __init__(self, folder):
        self.folder = folder

    def rows(self, content, name="file.csv", **answers):
        path = self.folder / name
        if isinstance(content, str):
            write(path, content)
        elif isinstance(content, bytes):
            path.write_bytes(content)
        else:
            path = content
        found = find_sources([path])
        if found.problems:
            raise Refused(found.problems)
        readings = [
            r
            for source in found.sources
            for r in read_source(source, Answers(**answers, charges=CHARGES))
        ]
        parts = [part for reading in readings for part in reading.parts]
        self.remarks = " ".join(r.cause for reading in readings for r in reading.faults.remarks)
        self.skipped = {reading.name: reading.skipped for reading in readings if reading.skipped}
        return Rows.join(parts[0].table, parts) if parts else []

    def values(self, content, name="file.csv", **answers):
        """The records without their places, in a fixed order."""
        rows = self.rows(content, name, **answers)
        records = (
            {k: v for k, v in r.items() if k not in ("row", "file_id") and v is not None}
            for r in rows.records()
        )
        return sorted(records, key=repr)

    def times(self, content, name="file.csv", **answers):
        """In the file's own row order."""
        rows = self.rows(content, name, **answers)
        return [
            iso(time, Grain.INTERVAL)
            for _, time in sorted(zip(rows["row"], rows.times, strict=True))
        ]

    def refusal(self, content, name="file.csv", **answers):
        with pytest.raises(Refused) as refused:
            self.rows(content, name, **answers)
        return str(refused.value)


@pytest.fixture
def read(tmp_path):
    return Reader(tmp_path)
