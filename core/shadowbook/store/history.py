"""Which imports a book has had, and which of their files still count."""

import json
from dataclasses import dataclass, field

from shadowbook.model.errors import Problem
from shadowbook.store.connection import Connection

#: Whose record a file is: the Supplier's, or NYISO's own, which is kept beside it.
OURS, NYISO = "ours", "nyiso"
#: The kinds of which there are two records. Any other is one, whoever made the file.
TWO_RECORD_KINDS = (
    "meter",
    "dispatch",
    "telemetry",
    "schedules",
    "bids",
    "da_lbmp",
    "rt_lbmp",
    "da_ancillary",
    "rt_ancillary",
)


@dataclass
class FileRecord:
    """One file, sheet or edit, and what it did to the book."""

    name: str
    kind: str
    path: str = ""
    id: int = 0
    import_id: int = 0
    rows: int = 0
    added: int = 0
    changed: int = 0
    withdrawn: int = 0
    first_time: int | None = None
    last_time: int | None = None
    #: An earlier file with exactly these rows, which stands for this one.
    same_as: int | None = None
    remarks: list[Problem] = field(default_factory=list)
    source: str = OURS
    #: When NYISO made a download. Of two that overlap, the later one holds.
    issued: int | None = None

    @property
    def is_news(self) -> bool:
        return bool(self.added or self.changed or self.withdrawn)


@dataclass
class ImportRecord:
    id: int
    #: When it was made, in UTC seconds.
    at: int
    title: str
    undone: bool
    files: list[FileRecord]


FILE_FIELDS = (
    "name",
    "kind",
    "path",
    "id",
    "import_id",
    "rows",
    "added",
    "changed",
    "withdrawn",
    "first_time",
    "last_time",
    "same_as",
    "source",
    "issued",
)


def imports(connection: Connection) -> list[ImportRecord]:
    """Every import, oldest first."""
    found = {
        number: ImportRecord(number, at, title, bool(undone), [])
        for number, at, title, undone in connection.fetch(
            "SELECT id, at, title, undone FROM imports ORDER BY id"
        )
    }
    query = f"SELECT {', '.join(FILE_FIELDS)}, remarks FROM files ORDER BY id"
    for *values, remarks in connection.fetch(query):
        record = FileRecord(**dict(zip(FILE_FIELDS, values, strict=True)))
        record.remarks = [Problem(*remark) for remark in json.loads(remarks or "[]")]
        found[record.import_id].files.append(record)
    return list(found.values())


def discounted_files(history: list[ImportRecord], through: int | None = None) -> frozenset[int]:
    """The files that do not count: those undone, and those after import number `through`."""
    counting = {
        file.same_as or file.id
        for record in history
        if not record.undone and (through is None or record.id <= through)
        for file in record.files
    }
    return frozenset(file.id for record in history for file in record.files) - counting


def revision(connection: Connection) -> tuple[object, ...]:
    """Differs whenever the rows in force may."""
    return tuple(connection.fetch("SELECT id, at, undone FROM imports"))
