"""What an import would do. It is carried out in full, and then rolled back."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from shadowbook.book.bookfile import BookFile
from shadowbook.book.importing import Entry, Intake, title_of
from shadowbook.book.intake.labels import counted
from shadowbook.files.clues.caption import Clue
from shadowbook.files.mappings.mapping import TIME_ZONES, Answers
from shadowbook.model.arrays import same
from shadowbook.model.columns import Table
from shadowbook.model.errors import Problem
from shadowbook.model.market_time import Grain, Span, clock, spoken
from shadowbook.model.money import money, to_cents
from shadowbook.model.resource import resources_in
from shadowbook.model.rows import Rows
from shadowbook.model.running.progress import Progress, portion
from shadowbook.model.tables import table
from shadowbook.model.words import count, figure, listed, sentence
from shadowbook.settlement.ledger import Ledger
from shadowbook.store.history import NYISO, OURS, TWO_RECORD_KINDS, FileRecord
from shadowbook.store.view import View

SOURCES = {"Our own records": OURS, "NYISO's records, to keep beside ours": NYISO}
_EXAMPLES = 3
_LINE = ["resource", "charge", "start"]


@dataclass
class SheetPreview:
    #: What a correction to it is filed under.
    key: str
    file: FileRecord
    resources: list[str]
    known: dict[str, Clue]
    notes: list[Problem]
    problems: list[Problem]
    #: Why it is left out, if it is.
    skipped: str
    #: Which values it would replace, in words.
    replaced: list[str] = field(default_factory=list)

    @property
    def replaces(self) -> int:
        return self.file.changed + self.file.withdrawn

    @property
    def days(self) -> str:
        first, last = self.file.first_time, self.file.last_time
        if "period" in self.known or first is None or last is None:
            return self.known.get("period", Clue("", "")).value.replace("/", " to ")
        return " to ".join(dict.fromkeys(str(clock(time).date()) for time in (first, last)))

    @property
    def facts(self) -> dict[str, Clue]:
        """Its kind, resources, days, unit, time zone and sign, in words."""
        known, absent = self.known, Clue("", "its columns")
        zone, kind = known.get("time_zone", absent), self.file.kind
        sign = known.get("sign", known.get("net", absent))
        facts = {
            "Kind": Clue(table(kind).title if kind else "", known.get("kind", absent).how),
            "Resources": Clue(listed(self.resources, most=3), known.get("resource", absent).how),
            "Days": Clue(self.days, known.get("period", absent).how),
            "Unit": known.get("unit", absent),
            "Time zone": Clue(TIME_ZONES.get(zone.value, zone.value), zone.how),
            "Sign": Clue(sign.value.replace("_", " ").capitalize(), sign.how),
        }
        return {
            name: Clue(fact.value, f"from {fact.how}" if fact.how else "assumed")
            for name, fact in facts.items()
            if fact
        }

    @property
    def remarks(self) -> list[str]:
        """Its faults, what it replaces, and the reader's notes, a sentence each."""

        def placed(problem: Problem) -> str:
            is_own = problem.file == self.file.name
            return (
                sentence(str(problem).removeprefix(problem.file).lstrip(",: "))
                if is_own
                else str(problem)
            )

        skipped = [f"It is left out: {self.skipped}"] * bool(self.skipped)
        return [*map(placed, self.problems), *skipped, *self.replaced, *map(placed, self.notes)]

    @property
    def effect(self) -> str:
        if self.problems or self.skipped:
            asks = all(problem.question for problem in self.problems)
            return "Left out" if self.skipped else "Needs an answer" if asks else "Has faults"
        file = self.file
        counts = {"adds": file.added, "replaces": file.changed, "withdraws": file.withdrawn}
        words = listed(f"{verb} {count(rows, 'row')}" for verb, rows in counts.items() if rows)
        return words.capitalize() or "Nothing new"


@dataclass(frozen=True)
class Moved:
    """What a month that has been checked would gain or lose, in cents."""

    month: Span
    lines: int
    ours: float
    billed: float

    def __str__(self) -> str:
        ours = f"{count(self.lines, 'line')} of ours would move, by {money(self.ours)} in all"
        parts = [ours] * bool(self.lines)
        parts += [f"the amount billed would move by {money(self.billed)}"] * bool(self.billed)
        return f"In {self.month.title}, {listed(parts) or 'no amount would move'}."


@dataclass
class Preview:
    sheets: list[SheetPreview]
    #: Those of no one sheet.
    problems: list[Problem]
    notes: list[Problem]
    #: Names in the files that are not set up as resources.
    strangers: list[str]
    closed_months: list[Span]
    moved: list[Moved] = field(default_factory=list)

    @property
    def every_problem(self) -> list[Problem]:
        return [*(problem for sheet in self.sheets for problem in sheet.problems), *self.problems]

    @property
    def replaces(self) -> int:
        return sum(sheet.replaces for sheet in self.sheets)

    @property
    def may_be_nyisos(self) -> bool:
        """Whether it holds a kind of which NYISO keeps a record of its own."""
        return any(sheet.file.kind in TWO_RECORD_KINDS for sheet in self.sheets)

    @property
    def is_news(self) -> bool:
        return any(sheet.file.is_news for sheet in self.sheets)

    def in_brief(self) -> list[SheetPreview]:
        """Those that need a look first, and a run of NYISO's daily files that only add as one."""
        runs: dict[str, list[SheetPreview]] = {}
        for n, sheet in enumerate(self.sheets):
            is_plain = (
                sheet.file.kind
                and table(sheet.file.kind).public
                and not (sheet.problems or sheet.replaces)
            )
            runs.setdefault(sheet.file.kind if is_plain else str(n), []).append(sheet)
        sheets = (
            sheet
            for run in runs.values()
            for sheet in ([_as_one(run)] if len(run) > _EXAMPLES else run)
        )
        return sorted(sheets, key=lambda sheet: (not sheet.problems, not sheet.replaces))

    @property
    def summary(self) -> str:
        if problems := self.every_problem:
            files = listed(dict.fromkeys(problem.file for problem in problems), most=2)
            return f"Nothing can be imported yet, because of {files}."
        if not self.is_news:
            return "Nothing is new. The book already has all of this."
        added = count(sum(sheet.file.added for sheet in self.sheets), "row")
        closed = listed(month.title for month in self.closed_months)
        replaced = (
            count(self.replaces, "row") + " that the book has" if self.replaces else "nothing"
        )
        adds = f"adds {added} and " if any(sheet.file.added for sheet in self.sheets) else ""
        parts = [f"This {adds}replaces {replaced}.", *map(str, self.moved)]
        return " ".join([*parts, *[f"It changes {closed}, which you closed."] * bool(closed)])


def _as_one(run: list[SheetPreview]) -> SheetPreview:
    """It has no key, since no one correction could be right for all."""
    files = [sheet.file for sheet in run]
    times = [time for file in files for time in (file.first_time, file.last_time) if time]
    whole = FileRecord(f"{files[0].name} and {len(files) - 1} more", files[0].kind)
    whole.added = sum(file.added for file in files)
    whole.first_time, whole.last_time = min(times, default=None), max(times, default=None)
    notes = [note for sheet in run for note in sheet.notes]
    return SheetPreview("", whole, [], run[0].known, notes, [], "")


def _sheet(entry: Entry) -> SheetPreview:
    reading = entry.reading
    notes = entry.file.remarks or reading.faults.remarks
    resources = sorted(entry.resources) or [*filter(None, reading.known.get("resource", ())[:1])]
    return SheetPreview(
        reading.key, entry.file, resources, reading.known, notes, entry.problems, reading.skipped
    )


def _place(rows: Rows, n: int) -> str:
    of: Table = rows.table
    grain = Grain(int(rows["grain"][n])) if "grain" in of else Grain(not of.ends_intervals)
    names = [str(rows[key][n]) for key in of.key if of[key].type.is_text and rows[key][n]]
    ptid = [f"PTID {rows['ptid'][n]}"] if "ptid" in of.key else []
    return ", ".join([*names, *ptid, *([spoken(int(rows.times[n]), grain)] if of.time else [])])


def _shown(value: object) -> str:
    blank = value is None or value != value
    return "blank" if blank else figure(value) if isinstance(value, float) else str(value)


def _replaced(file: FileRecord, before: View, after: View, names: dict[int, str]) -> list[str]:
    """The files whose values give way, and the first few of those values."""
    of = table(file.kind)
    span = Span(file.first_time, file.last_time + 1) if file.first_time and file.last_time else None
    parts = [*map(Span.of_day, span.days())] if span and of.series else [span and span.padded(0, 0)]
    examples: list[str] = []
    sources: set[int] = set()
    for part in parts:
        old, new = before.filed(file.kind, part), after.filed(file.kind, part)
        new = new.take(new["file_id"] == file.id)
        codes = Rows.join(of, [old, new]).key_codes(of.identity)
        at = pd.Index(codes[: len(old)]).get_indexer(pd.Index(codes[len(old) :]))
        old, new = old.take(at[at >= 0]), new.take(at >= 0)
        for name in (name for name in of.values if name in old or name in new):
            differs = np.flatnonzero(~same(old[name], new[name]))
            sources.update(old["file_id"][differs].tolist())
            examples += [
                f"{_place(new, n)}: {of[name].title} {_shown(old[name][n])} becomes "
                f"{_shown(new[name][n])}."
                for n in differs[: max(_EXAMPLES - len(examples), 0)].tolist()
            ]
        if of.series and len(examples) == _EXAMPLES:
            break
    earlier = listed(sorted({names[number] for number in sources}), most=3)
    return [f"It replaces values of {earlier}, such as:", *examples] if examples else []


def _billed(view: View, month: Span) -> float:
    rows = view.rows("statement", month)
    return float(to_cents(rows["amount"][counted(rows)]).sum())


def _ours(ledger: Ledger, month: Span, progress: Progress) -> "pd.Series[float]":
    return ledger.lines(month, progress).groupby(_LINE)["cents"].sum()


def preview_paths(
    book: BookFile, paths: list[str | Path], answers: Answers, source: str, progress: Progress
) -> Preview:
    ledger, files = book.ledger, book.files_in_force()
    billed = (f for f in files if f.kind == "statement" and f.first_time and f.last_time)
    spans = {Span(file.first_time or 0, (file.last_time or 0) + 1) for file in billed}
    checked = sorted({*book.closed_months(), *(m for span in spans for m in span.months())})
    afterwards = {}
    with book.connection.writing() as sql:
        intake = Intake(book, sql, title_of(paths), source, portion(progress, 0, 0.7))
        intake.add_paths(paths, answers)
        after, sheets = intake.view(), [*map(_sheet, intake.entries)]
        by_name = {sheet.file.name: sheet for sheet in sheets}
        strangers = intake.sightings.strangers(resources_in(after))
        found = Preview(sheets, [], intake.warnings, strangers, intake.closed_months)
        for problem in intake.problems:
            by_name.get(problem.file, found).problems.append(problem)
        before = after.without(file.id for file in intake.writer.files)
        for sheet in (sheet for sheet in sheets if sheet.file.changed and not sheet.problems):
            views = before.only(source), after.only(source)
            sheet.replaced = _replaced(sheet.file, *views, book.file_names())
        if found.replaces and not found.every_problem:
            for month in filter(intake.bears_on, checked):
                lines = _ours(Ledger(after), month, portion(progress, 0.7, 0.9))
                afterwards[month] = lines, _billed(after, month)
        sql.execute("ROLLBACK")
    for month, (lines, cents) in afterwards.items():
        change = lines.sub(_ours(ledger, month, portion(progress, 0.9, 1)), fill_value=0)
        moved = int((change != 0).sum()), change.sum(), cents - _billed(ledger.records, month)
        found.moved.append(Moved(month, *moved))
    return found
