"""A table of the book as a file that the reader takes back: a blank template, or its rows."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from shadowbook.model.columns import Column, Table, Type
from shadowbook.model.market_time import Grain, iso
from shadowbook.model.rows import Rows
from shadowbook.model.words import listed
from shadowbook.reports.saving import save_csv

_GRAINS = {Type.HOUR: Grain.HOUR, Type.DAY: Grain.DAY, Type.MONTH: Grain.MONTH}


def cell_text(column: Column, value: object, grain: float = Grain.HOUR) -> str:
    """A stored value as a user would type it."""
    if value is None or value != value:
        return ""
    if isinstance(value, str):
        return value
    number = float(value)  # type: ignore[arg-type]
    if column.type.is_time:
        own = (
            Grain(int(grain))
            if column.type is Type.PERIOD
            else _GRAINS.get(column.type, Grain.INTERVAL)
        )
        return iso(int(number), own).replace("T", " ")
    if column.type is Type.FLAG:
        return "yes" if number else "no"
    return f"{number:.1f}" if column.name == "version" else f"{number:.15g}"


def row_texts(rows: Rows, columns: Sequence[Column]) -> Iterator[list[str]]:
    return ([cell_text(c, r[c.name], r.get("grain") or 0) for c in columns] for r in rows.records())


def column_guide(column: Column) -> str:
    choices = f": {listed(column.choices, 'or')}" if 0 < len(column.choices) < 20 else ""
    return f"{column.about}{choices}"


def save_rows(target: Path, table: Table, rows: Rows | None = None) -> None:
    """CSV or Excel, by the target's suffix. With no rows it is a template."""
    columns = [c for c in table.columns if rows is None or c.required or c.name in rows]
    rows = Rows.empty(table) if rows is None else rows
    headings = [column.name for column in columns]
    if target.suffix.lower() != ".xlsx":
        save_csv(target, headings, row_texts(rows, columns))
        return
    from shadowbook.reports.excel import Heading, workbook

    # Times stay text with their offsets: an Excel date cannot tell November's two hours apart.
    cells = (
        [
            r[c.name] if c.type is Type.NUMBER else cell_text(c, r[c.name], r.get("grain") or 0)
            for c in columns
        ]
        for r in rows.records()
    )
    with workbook(target) as excel:
        widths = (26 if c.type.is_time or c.type.is_text else len(c.name) + 6 for c in columns)
        excel.table(
            table.title, [Heading(n, width=w) for n, w in zip(headings, widths, strict=True)], cells
        )
        guide = [
            Heading("Column", width=24),
            Heading("Needed"),
            Heading("Unit"),
            Heading("What it holds", width=90),
        ]
        excel.table(
            "Guide", guide, ((c.name, "yes" * c.required, c.unit, column_guide(c)) for c in columns)
        )
