"""Viewing and editing the book's tables, their history, and the mappings for other exports."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from shadowbook.book.desk import Desk
from shadowbook.book.importing import CHARGES, ImportReport, store
from shadowbook.files.containers.sheets import GridSheet, Sheet
from shadowbook.files.containers.sources import find_sources
from shadowbook.files.faults import Faults, refusal
from shadowbook.files.mappings.detect import HEADER_WITHIN_ROWS, detect, likely_header
from shadowbook.files.mappings.guesses import first_guess
from shadowbook.files.mappings.mapping import Answers, Mapping, signature
from shadowbook.files.reader import Reading, read_sheet, sheets_of
from shadowbook.model.columns import Table
from shadowbook.model.errors import Refused
from shadowbook.model.market_time import Grain, Span, floor_to
from shadowbook.model.progress import silent
from shadowbook.model.rows import Rows
from shadowbook.model.tables import table as table_of
from shadowbook.reconcile.statement import Labels
from shadowbook.rules.catalogue import AS_BILLED

SAMPLED_ROWS, PREVIEW_ROWS = 2000, 200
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


@dataclass(frozen=True)
class Sample:
    """The first rows of a file, for making its mapping."""

    name: str
    head: list[list[str]]
    header: int
    guess: Mapping
    delimiter: str | None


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
        return Listing(ledger.records.rows(kind, span, of), self._book.file_names(), note)

    def edit(
        self,
        kind: str,
        written: Sequence[dict[str, str]],
        removed: Rows | None = None,
        *,
        reopen: bool = False,
    ) -> ImportReport:
        """Rows as text go through the reader, and are recorded like any import."""
        table = table_of(kind)
        name = f"Edit of {table.title.lower()}"
        names = [
            c.name for c in table.columns if c.required or any(row.get(c.name) for row in written)
        ]
        grid = [names, *([row.get(name, "") for name in names] for row in written)]
        mapping = Mapping(kind, names, {name: name for name in names})
        reading = read_sheet(_typed(name, grid), Answers(mappings=(mapping,), charges=CHARGES))
        assert reading is not None
        parts = list(reading.parts)
        shown = self._book.ledger.records.names.shown
        for part in parts if "resource" in names else ():
            part.columns["resource"] = np.array(
                [shown(n) if isinstance(n, str) else None for n in part["resource"]]
            )
        if table.repeats and parts:
            held = self._book.ledger.records.rows(kind)
            parts = [_beside_siblings(Rows.join(table, parts), held, removed or Rows.empty(table))]
        if removed is not None and len(removed):
            parts.append(_withdrawals(table, removed, parts))
        staged = [(Reading(name, "", kind, Faults(name), iter(parts)), 0.0, 1.0)]
        return store(self._book, name, staged, [], reopen=reopen, progress=silent, is_edit=True)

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
        """label, lines, dollars, charges (joined by +), reverse_sign and is_mapped.

        Lines and dollars count each month's latest version.
        """
        records = self._book.ledger.records
        rows, labels = records.rows("statement", columns=["amount"]), Labels(records)
        versions = pd.Series(rows["version"])
        latest = versions == versions.groupby(floor_to(rows.times, Grain.MONTH)).transform("max")
        found = pd.DataFrame(
            {"label": rows["charge"], "lines": latest, "dollars": rows["amount"] * latest}
        )
        sums = found.groupby("label").sum().reset_index()
        unused = [
            label for label in records.rows("labels")["label"] if label not in set(sums["label"])
        ]
        sums = pd.concat([sums, pd.DataFrame({"label": unused, "lines": 0, "dollars": 0.0})])
        texts = sums["label"].tolist()
        sums = sums.assign(
            charges=["+".join(labels.charges(text)) or AS_BILLED for text in texts],
            reverse_sign=[labels.sign(text) < 0 for text in texts],
            is_mapped=[labels.is_mapped(text) for text in texts],
        )
        return sums.sort_values(["is_mapped", "label"]).reset_index(drop=True)

    def mappings(self) -> tuple[Mapping, ...]:
        return tuple(Mapping(**body) for body in self._book.documents("mappings").all().values())

    def save_mapping(self, mapping: Mapping) -> None:
        self._book.documents("mappings").update({signature(mapping.headings): mapping.to_json()})

    def forget_mapping(self, mapping: Mapping) -> None:
        self._book.documents("mappings").update({signature(mapping.headings): None})

    def sample(self, paths: Sequence[str | Path], name: str | None = None) -> Sample:
        """The file or sheet with this name among the paths, or else the first."""
        found = find_sources(paths)
        if found.problems:
            raise Refused(found.problems)
        for source in found.sources:
            for sheet in (
                sheets_of(source, SAMPLED_ROWS)
                if name is None or name.startswith(source.name)
                else []
            ):
                if name in (None, sheet.name) and any(map(any, sheet.head)):
                    try:
                        known = detect(sheet, Answers(mappings=self.mappings()))
                    except Refused:
                        known = None
                    header = likely_header(sheet)
                    resources = self._book.ledger.resources
                    header, guess = known or (header, first_guess(sheet.head[header], resources))
                    return Sample(sheet.name, sheet.head, header, guess, sheet.delimiter)
        raise refusal(name or str(paths[0]), "there is no table in it to map.")


def preview(sample: Sample, mapping: Mapping) -> Rows:
    """What the mapping makes of the file's first rows. Raises Refused."""
    sheet = GridSheet(sample.name, "", sample.head[: HEADER_WITHIN_ROWS + PREVIEW_ROWS])
    sheet.delimiter = sample.delimiter
    reading = read_sheet(sheet, Answers(mappings=(mapping,), charges=CHARGES))
    return Rows.join(mapping.table, list(reading.parts) if reading else [])


def _typed(name: str, grid: list[list[str]]) -> Sheet:
    sheet = GridSheet(name, "", grid)
    sheet.delimiter = ","
    return sheet


def _beside_siblings(written: Rows, held: Rows, removed: Rows) -> Rows:
    """Where rows may share a key, number the written ones so that they replace no other."""
    table = written.table
    codes = Rows.join(table, [written, held, removed]).key_codes(table.identity[:-1])
    ours, theirs, gone = np.split(codes, [len(written), len(written) + len(held)])
    taken = set(zip(theirs, held["occurrence"], strict=True))
    taken -= set(zip(gone, removed["occurrence"], strict=True))
    numbers = []
    for code in ours:
        numbers.append(next(float(n) for n in itertools.count() if (code, n) not in taken))
        taken.add((code, numbers[-1]))
    return written.with_columns(occurrence=np.array(numbers))


def _withdrawals(table: Table, removed: Rows, written: list[Rows]) -> Rows:
    """The removed rows whose keys were not written again."""
    codes = Rows.join(table, [removed, *written]).key_codes(table.identity)
    gone = removed.take(~np.isin(codes[: len(removed)], codes[len(removed) :]))
    ones = np.ones(len(gone), dtype=np.int64)
    return replace(gone, columns={**gone.columns, "withdrawn": ones, "row": ones * 0})
