"""Viewing and editing the book's tables, their history, and the mappings for other exports."""

import itertools
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from shadowbook.book.desks.desk import Desk
from shadowbook.book.importing import CHARGES, ImportReport, store
from shadowbook.book.intake.edits import beside_siblings, withdrawals
from shadowbook.book.intake.labels import statement_labels
from shadowbook.book.intake.mapping_work import Sample, sample_of, typed_sheet
from shadowbook.files.cells.numbers import read_number
from shadowbook.files.faults import Faults
from shadowbook.files.mappings.mapping import Answers, Mapping, signature
from shadowbook.files.reader import Reading, read_sheet
from shadowbook.model.columns import Column
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.rows import Rows
from shadowbook.model.running.progress import silent
from shadowbook.model.tables import table as table_of
from shadowbook.model.words import fold
from shadowbook.reports.data_files import cell_text, column_guide, row_texts, save_rows

#: A month is offered for these. Histories, such as past years' outages, do not count.
_MONTH_MAKING = (
    "statement",
    "dispatch",
    "schedules",
    "meter",
    "telemetry",
    "bids",
    "capacity_sales",
)


@dataclass(frozen=True)
class Listing:
    rows: Rows
    #: The name of each file, by number.
    files: dict[int, str]
    #: Says what was left out, if anything was.
    note: str = ""


class DataDesk(Desk):
    def months(self) -> list[Span]:
        """The months that the Supplier's own data touches or, with none, that prices do."""
        files = [f for f in self._book.files_in_force() if f.first_time and f.last_time]
        own = [file for file in files if file.kind in _MONTH_MAKING]
        spans = {Span(file.first_time or 0, (file.last_time or 0) + 1) for file in own or files}
        return sorted({month for span in spans for month in span.months()})

    def latest_month(self) -> Span | None:
        """The month to open at: the latest that has a statement, or else real-time data."""
        files = self._book.files_in_force()
        for kind in ("statement", "dispatch", "schedules"):
            if times := [file.last_time for file in files if file.kind == kind and file.last_time]:
                return Span.around(max(times), Grain.MONTH)
        return next(reversed(self.months()), None)

    def kinds_held(self) -> set[str]:
        return {file.kind for file in self._book.files_in_force()}

    def listing(self, kind: str, span: Span, resource: str | None) -> Listing:
        table, ledger = table_of(kind), self._book.ledger
        of: str | int | None = resource if "resource" in table and kind != "events" else None
        if table.series == "ptid" and resource:
            own = ledger.resource(resource)
            of = own.zone.ptid if "ancillary" in kind and own.zone else own.ptid
        note = ""
        if table.series and (kind == "telemetry" or of is None) and len(span.days()) > 1:
            days = (Span.of_day(day) for day in span.days())
            span = next((day for day in days if len(ledger.records.rows(kind, day, of))), span)
            note = "Only the first day is shown. Pick another above."
        return Listing(ledger.records.filed(kind, span, of), self._book.file_names(), note)

    def edit(
        self,
        kind: str,
        written: Sequence[dict[str, str]],
        removed: Rows | None = None,
        *,
        reopen: bool = False,
        cleared: Collection[str] = (),
    ) -> ImportReport:
        """Rows as text go through the reader, and are recorded like any import."""
        table = table_of(kind)
        name = f"Edit of {table.title.lower()}"
        # A column that a file lacks keeps its values, so one whose cells were cleared is given too.
        held = {*cleared, *(n for n in table.values if removed and pd.notna(removed[n]).any())}
        names = [
            c.name
            for c in table.columns
            if c.required
            or any(row.get(c.name) or (c.name in held and c.name in row) for row in written)
        ]
        grid = [names, *([row.get(name, "") for name in names] for row in written)]
        mapping = Mapping(kind, names, {name: name for name in names})
        sheet = typed_sheet(name, grid)
        reading = read_sheet(sheet, Answers(charges=CHARGES).forcing(sheet.key, mapping))
        assert reading is not None
        parts = list(reading.parts)
        shown = self._book.ledger.records.names.shown
        for part in parts if "resource" in names else ():
            part.columns["resource"] = np.array(
                [shown(n) if isinstance(n, str) else None for n in part["resource"]]
            )
        if table.repeats and parts:
            siblings = self._book.ledger.records.filed(kind)
            parts = [
                beside_siblings(Rows.join(table, parts), siblings, removed or Rows.empty(table))
            ]
        if removed is not None and len(removed):
            parts.append(withdrawals(table, removed, parts))
        staged = [(Reading(name, "", kind, Faults(name), iter(parts)), 0.0, 1.0)]
        return store(self._book, name, staged, [], reopen=reopen, progress=silent, is_edit=True)

    def edit_resources(
        self,
        before: Sequence[dict[str, str]],
        written: Sequence[dict[str, str]],
        since: str = "",
        *,
        reopen: bool = False,
    ) -> ImportReport:
        """Each written row changes the one at its place in `before`; a blank one removes it.

        With `since`, a change holds from that day, and earlier days keep the row that they had.
        """
        rows, gone = [], set()
        for old, new in itertools.zip_longest(before, written, fillvalue=dict[str, str]()):
            rows.append(row := dict(new) if new != old else {})
            is_kept = any(new.values()) and (
                since or fold(new["resource"]) != fold(old.get("resource", ""))
            )
            if old and row and not is_kept:
                gone.add((fold(old["resource"]), old["from"]))
            elif old and row:
                row["from"] = since if since and row["from"] == old["from"] else row["from"]
                if fold(row["resource"]) != fold(old["resource"]):
                    row["formerly"] = old["resource"]
        held = self._book.ledger.records.filed("resources")
        keys = as_typed(held, [held.table["resource"], held.table["from"]])
        removed = held.take(np.array([(fold(name), day) in gone for name, day in keys], dtype=bool))
        filled = {name for row in before for name, text in row.items() if text}
        return self.edit("resources", rows, removed, reopen=reopen, cleared=filled)

    def enter_totals(
        self, month: str, version: str, lines: Sequence[Sequence[str]], *, reopen: bool = False
    ) -> ImportReport:
        """An invoice's labels and amounts. Each replaces that month's total, if it has one."""
        span = Span.parse(month)
        shared = {"period": str(span), "version": version}
        written = [
            {"charge": label, "amount": amount, **shared} if amount else {}
            for label, amount in lines
        ]
        held, typed = (
            self._book.ledger.records.filed("statement", span),
            {fold(label) for label, amount in lines if amount},
        )
        is_same = [
            fold(row["charge"]) in typed
            and (row["grain"], row["resource"], row["version"])
            == (span.grain, None, read_number(version or "1", False))
            for row in held.records()
        ]
        return self.edit(
            "statement", written, held.take(np.array(is_same, dtype=bool)), reopen=reopen
        )

    def set_setting(
        self, name: str, value: str, from_day: str = "", *, reopen: bool = False
    ) -> None:
        self.edit(
            "settings", [{"setting": name, "value": value, "from_day": from_day}], reopen=reopen
        )

    def reset_setting(self, name: str, *, reopen: bool = False) -> None:
        own = self._book.ledger.records.rows("settings").where(setting=name)
        self.edit("settings", [], own, reopen=reopen)

    def statement_labels(self) -> pd.DataFrame:
        return statement_labels(self._book.ledger.records)

    def mappings(self) -> tuple[Mapping, ...]:
        return tuple(Mapping(**body) for body in self._book.documents("mappings").all().values())

    def save_mapping(self, mapping: Mapping) -> None:
        """It takes the place of one with the same headings and title. Others stay beside it."""
        own = f"{signature(mapping.headings)}#{fold(mapping.title)}"
        saved = self._book.documents("mappings")
        alike = [
            key
            for key, other in ((key, Mapping(**body)) for key, body in saved.all().items())
            if own == f"{signature(other.headings)}#{fold(other.title)}"
        ]
        saved.update({**dict.fromkeys(alike), own: mapping.to_json()})

    def forget_mapping(self, mapping: Mapping) -> None:
        saved = self._book.documents("mappings")
        saved.update({key: None for key, body in saved.all().items() if Mapping(**body) == mapping})

    def sample(self, paths: Sequence[str | Path], name: str | None = None) -> Sample:
        """The file or sheet with this name or key among the paths, or else the first."""
        records = self._book.ledger.records
        return sample_of(paths, name, Answers(mappings=self.mappings(), records=lambda: records))


def save_table(target: Path, kind: str, rows: Rows | None = None) -> None:
    """CSV or Excel, by the target's suffix. With no rows it is a blank template."""
    save_rows(target, table_of(kind), rows)


def as_typed(rows: Rows, columns: Sequence[Column]) -> list[list[str]]:
    return list(row_texts(rows, columns))


def guide_to(column: Column) -> str:
    return column_guide(column) + (f" ({column.unit})" if column.unit else "")


def cell_as_typed(column: Column, value: object) -> str:
    return cell_text(column, value)
