"""The book's format, and the steps that bring an older book up to it.

The fixed tables change only by migration. Each declared table gets its SQL from its declaration,
and may only grow, so a new kind of data or a new column needs no migration of its own.
"""

from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from shadowbook.model.columns import Column, Table
from shadowbook.model.errors import BookError
from shadowbook.model.tables import all_tables
from shadowbook.store.connection import Connection

if TYPE_CHECKING:
    from sqlite_utils import Database

APPLICATION_ID = int.from_bytes(b"Shdw")


def format_1(db: "Database") -> None:
    def create(name: str, key: str | tuple[str, ...], /, **columns: type) -> None:
        db.create_table(name, columns, pk=key)

    create("imports", "id", id=int, at=int, title=str, undone=int)
    create(
        "files",
        "id",
        id=int,
        import_id=int,
        name=str,
        path=str,
        kind=str,
        columns=str,
        rows=int,
        added=int,
        changed=int,
        withdrawn=int,
        first_time=int,
        last_time=int,
        same_as=int,
        remarks=str,
    )
    create("names", "id", id=int, folded=str, stored=str, shown=str)
    create(
        "blocks",
        "id",
        id=int,
        kind=str,
        file_id=int,
        first_series=int,
        last_series=int,
        first_time=int,
        last_time=int,
        checksum=int,
        data=bytes,
    )
    db.table("blocks").create_index(
        ["kind", "last_time", "first_time", "first_series", "last_series", "file_id"]
    )
    create("documents", ("topic", "name"), topic=str, name=str, body=str)
    create("results", ("month", "resource"), month=int, resource=str, release=str, data=bytes)


def format_2(db: "Database") -> None:
    """A file says whose record it is, and a download when it was made."""
    db.table("files").add_column("source", str, not_null_default="ours")
    db.table("files").add_column("issued", int)


#: In order. Each brings a book up to the format that it is named for.
MIGRATIONS = (format_1, format_2)
FORMAT_VERSION = len(MIGRATIONS)


def _sql_type(column: Column) -> type:
    if column.type.is_text:
        return str
    return int if column.dtype == "int64" else float


def _columns(table: Table) -> dict[str, type]:
    declared = {column.name: _sql_type(column) for column in table.stored}
    return {**declared, "file_id": int, "row": int, "withdrawn": int}


def lacking(connection: Connection) -> list[Table]:
    """The declared tables that the book does not hold in full."""
    return [
        table
        for table in all_tables().values()
        if not table.series
        and set(_columns(table))
        - {row[1] for row in connection.fetch(f'PRAGMA table_info("{table.kind}")')}
    ]


def _grow(db: "Database", table: Table) -> None:
    stored = db.table(table.kind)
    if held := stored.columns_dict:
        for name, kind in _columns(table).items():
            if name not in held:
                stored.add_column(name, kind)
        return
    stored.create(_columns(table))
    if index := [name for name in ("resource", table.time) if name and name in table]:
        stored.create_index(index)


def backup_path(book: Path, occasion: str) -> Path:
    """A name beside the book that no file has yet."""
    stamp = f"{datetime.now():%Y-%m-%d %H%M%S}"
    names = (f"{book.stem} {occasion} {stamp}{f' ({n})' if n else ''}" for n in range(1000))
    return next(p for name in names if not (p := book.with_name(name + book.suffix)).exists())


def format_of(connection: Connection, *, may_be_blank: bool = False) -> int:
    """The book's format version, or 0 for a blank file. Anything else is refused untouched."""
    name = connection.path.name
    if connection.fetch("PRAGMA application_id")[0][0] != APPLICATION_ID:
        if may_be_blank and connection.fetch("PRAGMA page_count") == [(0,)]:
            return 0
        raise BookError(f"{name} is not a Shadowbook book, and was not touched.")
    version: int = connection.fetch("PRAGMA user_version")[0][0]
    if version > FORMAT_VERSION:
        raise BookError(
            f"{name} was saved by a newer Shadowbook (format {version}; this one reads up to "
            f"{FORMAT_VERSION}). It was not touched. Upgrade Shadowbook to open it."
        )
    return version


def prepare(connection: Connection, *, create: bool) -> None:
    """Make a new book, or back up and upgrade an older one."""
    version = format_of(connection, may_be_blank=create)
    if version == FORMAT_VERSION and not lacking(connection):
        return
    if connection.read_only and version:
        with connection.in_memory():
            _upgrade(connection)
        return
    if version:
        connection.require_sound()
        copy = backup_path(connection.path, "before upgrade")
        try:
            connection.copy_to(copy)
        except BaseException:
            copy.unlink(missing_ok=True)
            raise
    _upgrade(connection)


def _upgrade(connection: Connection) -> None:
    # Loaded only now, since opening a current book must be quick.
    from sqlite_utils import Database, Migrations

    migrations = Migrations("shadowbook")
    for migration in MIGRATIONS:
        migrations()(migration)
    with connection.writing() as sql:
        db = Database(sql, execute_plugins=False)
        migrations.apply(db)
        for table in lacking(connection):
            _grow(db, table)
        sql.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        sql.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
