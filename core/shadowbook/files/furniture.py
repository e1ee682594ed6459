"""Rows that are not data: totals, headers said again, comments and closing lines."""

import re
from zoneinfo import ZoneInfo

import numpy as np

from shadowbook.files import headings as names
from shadowbook.files.cells.numbers import is_blank
from shadowbook.files.clues import wordings
from shadowbook.files.clues.caption import note_of
from shadowbook.files.clues.periods import period_in
from shadowbook.files.clues.zones import zone_in
from shadowbook.files.containers.sheets import Chunk, Sheet, distinct
from shadowbook.files.faults import Faults
from shadowbook.files.mappings.mapping import Mapping, clock_of
from shadowbook.files.stamps import read_clock, split_stamp
from shadowbook.files.times.clock_change import change_days
from shadowbook.model.arrays import Flags
from shadowbook.model.errors import Problem, Refused
from shadowbook.model.market_time import DAY_SECONDS, EPOCH, HOUR_SECONDS
from shadowbook.model.words import count, listed, slug

_TOTAL = re.compile(
    r"((grand|sub|net|invoice|statement|report|month|monthly|daily)[- ]?)?totals?"
    r"( (amount|due|invoice))*:?|sum:?",
    re.IGNORECASE,
)
_TOTAL_ROW = re.compile(
    r"(.* )?(grand |sub-? ?)?totals?\b.*|(sum|average|avg|mean|max(imum)?|min(imum)?|zero rows):?"
    r"|(net |total )?(amount|balance|payment) (due|owed|payable).*|net (due|amount|invoice).*"
    r"|(net|balance|net (payment|settlement)( (to|from) .*)?|due (to|from) .*):?",
    re.IGNORECASE,
)
_CUT_SHORT = re.compile(r"exceeds (rowcount limit|size)", re.IGNORECASE)


def refuse_if_cut_short(file: str, texts: list[str], row: int | None = None) -> None:
    """NYISO's Decision Support System says so in place of the rows that it leaves out."""
    if found := _CUT_SHORT.search(" ".join(texts)):
        cause = f"the report says {found[0]}, so rows are missing. Run it again for fewer days."
        raise Refused([Problem(file, cause, row)])


def has_zero_rows(sheet: Sheet) -> bool:
    """A report with no rows and no header."""
    last = next(filter(any, reversed(sheet.head)), [])
    return "zerorows" in slug("".join(last)) and max(map(names.known_headings, sheet.head)) < 2


class Furniture:
    def __init__(
        self,
        sheet: Sheet,
        header: int,
        mapping: Mapping,
        sources: dict[str, int],
        numeric: set[int],
    ) -> None:
        self._name, self._header, self._mapping = sheet.name, sheet.head[header], mapping
        self._sources, self._numeric = sources, numeric
        self._time = mapping.table.time or ""
        self._seen = {note_of(row) for row in (*sheet.head[:header], *sheet.tail)}

    def named_totals(self, chunk: Chunk) -> Flags:
        """Rows that read well, but whose resource or charge is the word Total."""
        found = np.zeros(len(chunk), dtype=bool)
        # With no period of its own, nothing else tells a subtotal from a line.
        form = _TOTAL if self._time in self._sources or not self._time else _TOTAL_ROW
        for name in ("resource", "charge"):
            if (n := self._sources.get(name)) is not None:
                codes, texts = distinct(chunk.cells[n])
                if totals := [code for code, text in enumerate(texts) if form.fullmatch(text)]:
                    found |= np.isin(codes, totals)
        return found

    def note_titles(self, valueless: Chunk, faults: Faults) -> None:
        """A wide sheet's row with words and no values may head another resource's block."""
        for n, row in enumerate(valueless.rows.tolist()):
            date, hour = (self._text(valueless, f, n) for f in (self._time, clock_of(self._time)))
            split = split_stamp(date)
            is_placed = (split and split[0].day) or date.isdecimal() or (hour and read_clock(hour))
            is_line = self._text(valueless, "charge", n) or (
                split and self._mapping.kind == "statement"
            )
            if not is_placed and not is_line:
                cause = (
                    "a title stands among the rows. Put each table in a file or sheet of its own."
                )
                faults.problems.append(Problem(self._name, cause, row))

    @staticmethod
    def _is_remark(texts: list[str]) -> bool:
        is_comment = texts[0].startswith("#") and "(cell " not in texts[0]
        return is_comment or any(map(_TOTAL_ROW.fullmatch, texts))

    def _text(self, chunk: Chunk, field: str, n: int) -> str:
        at = self._sources.get(field)
        return "" if at is None else str(chunk.cells[at][n].as_py() or "").strip()

    def _has_time(self, chunk: Chunk, n: int) -> bool:
        """A row with something like a time in it is data, unless it is plainly named a total."""
        text = self._text(chunk, self._time, n) or self._text(chunk, clock_of(self._time), n)
        dated = bool(re.search(r"\d", text)) and not self._is_remark([text])
        return dated and not any(map(_TOTAL.fullmatch, chunk.texts(n)))

    def _is_placeholder(self, chunk: Chunk, n: int) -> bool:
        """A blank row for the hour that the 23-hour day lacks."""
        split = split_stamp(self._text(chunk, self._time, n))
        day = split and split[0].resolved(bool(self._mapping.day_first))
        if (
            not split
            or not day
            or any(not is_blank(str(chunk.cells[at][n].as_py())) for at in self._numeric)
        ):
            return False
        midnight = np.array([(day - EPOCH).days * DAY_SECONDS])
        change = change_days(midnight, ZoneInfo(self._mapping.time_zone)).get(int(midnight[0]))
        clock = read_clock(self._text(chunk, clock_of(self._time), n) or split[1])
        hours = (2, 3) if self._mapping.hour_ending is not False else (2,)
        return bool(
            change and change[2] > change[1] and clock and clock.seconds / HOUR_SECONDS in hours
        )

    def _require_harmless(self, texts: list[str], row: int, is_heading: bool) -> None:
        """A note among the rows may say that those below it are to be read in another way."""
        note = note_of(texts)
        if (note in self._seen and not is_heading) or any(map(_TOTAL_ROW.fullmatch, texts)):
            return
        mapping, own = self._mapping, self._mapping.constants.get("period", "")
        hours = "beginning" if mapping.hour_ending is False else "ending"
        for what, differs in (
            ("time zone", zone_in(note) not in ("", mapping.time_zone)),
            ("unit", wordings.unit_in(note)[:1] not in ("", (mapping.unit or "M")[0])),
            ("unit", wordings.multiple_in(note)),
            ("meaning for the hours", wordings.hours_in(note) not in ("", hours)),
            ("sign", wordings.sign_in(note) and not mapping.reverse_sign),
            ("period", own and is_heading and period_in(note)[:7] not in ("", own[:7])),
        ):
            if differs:
                advice = "Move it above the header, or put its rows in a sheet of their own."
                raise Refused([Problem(self._name, f"this note gives a {what}. {advice}", row)])

    def among(self, chunk: Chunk, suspects: Flags, faults: Faults) -> Flags:
        """Which suspects are not data."""
        found = np.zeros(len(chunk), dtype=bool)
        header = [self._header[n] if n < len(self._header) else "" for n in sorted(chunk.cells)]
        skipped = []
        for n in np.flatnonzero(suspects)[::-1].tolist():
            texts, row = chunk.texts(n), int(chunk.rows[n])
            filled = [text for text in texts if text]
            refuse_if_cut_short(self._name, filled, row)
            alone = len(filled) == 1 and "(cell " not in filled[0]
            leading = [*filled[:3], self._text(chunk, self._time, n)]
            is_general = "resource" not in self._mapping.constants
            closing = alone and chunk.share == 1 and found[n + 1 :].all()
            # On an invoice, a label with no amount heads a group of lines.
            heads = (
                alone
                and is_general
                and self._time in self._mapping.constants
                and bool(self._text(chunk, "charge", n))
            )
            if not filled or [*map(slug, texts)] == [*map(slug, header)]:
                found[n] = True
            elif closing or heads or (self._is_remark(leading) and not self._has_time(chunk, n)):
                self._require_harmless(filled, row, heads and not closing)
                found[n] = True
                skipped.append(row)
            elif names.known_headings(filled) >= max(2, len(filled) - 1) and not re.search(
                r"\d{3}", "".join(filled)
            ):
                cause = (
                    f"a second header begins here ({listed(filled, most=4)}), and differs from "
                    "the first. Put each table in a file or sheet of its own."
                )
                raise Refused([Problem(self._name, cause, row)])
            elif self._is_placeholder(chunk, n):
                found[n] = True
                faults.remark(
                    "the hour that the 23-hour day lacks is blank, and was left out.", row
                )
        if skipped:
            shown = listed(map(str, sorted(skipped)), most=5)
            faults.remark(f"skipped {count(len(skipped), 'row')} of totals or notes: {shown}.")
        return found
