"""Turns chunks of cells into typed rows, by a mapping."""

import re
from typing import Any

import numpy as np
import pyarrow as pa

from shadowbook.files import headings as names
from shadowbook.files.cells import values
from shadowbook.files.cells.numbers import style_votes
from shadowbook.files.containers.sheets import CODED, NUMBER, TEXT, Chunk, Sheet, distinct
from shadowbook.files.faults import Faults
from shadowbook.files.mappings.mapping import (
    PRICE_VERSION,
    STATUS,
    TIME_ZONE,
    Answers,
    Mapping,
    clock_of,
)
from shadowbook.files.mappings.unfolding import RecordPlan, tag_column
from shadowbook.files.times.time_columns import TimeColumns
from shadowbook.model.arrays import Flags
from shadowbook.model.columns import Column, Type
from shadowbook.model.rows import Rows
from shadowbook.model.words import count, fold, listed, slug

_TOTAL = re.compile(
    r"((grand|sub|net|invoice|statement|report|month|monthly|daily)[- ]?)?totals?"
    r"( (amount|due|invoice))*:?|sum:?",
    re.IGNORECASE,
)
_TOTAL_ROW = re.compile(r"(.* )?(grand |sub-? ?)?totals?\b.*|sum:?", re.IGNORECASE)
_NUMERIC = (Type.NUMBER, Type.WHOLE)


class Converter:
    """Remembers, from chunk to chunk, how this file writes its numbers and dates."""

    def __init__(
        self, sheet: Sheet, header: int, mapping: Mapping, plans: list[RecordPlan], answers: Answers
    ) -> None:
        self.sheet, self.mapping, self.plans = sheet, mapping, plans
        self.table, self.lenient = mapping.table, answers.lenient
        self.header = sheet.head[header]
        stated = mapping.decimal_comma
        self.decimal_comma = answers.decimal_comma if stated is None else stated
        self.times = TimeColumns(mapping, answers)
        self._width = max(n for n, heading in enumerate(self.header) if heading) + 1
        self._numeric = {
            n
            for plan in plans
            for name, n in plan.sources.items()
            if name in self.table and self.table[name].type in _NUMERIC
        }
        head = sheet.head[header + 1 : header + 60]
        self._widest = max(map(len, [self.header, *head]))
        sample = (row[n] for row in head for n in self._numeric if n < len(row))
        self._plain_numbers = not self.decimal_comma and not style_votes(sample)[1]

    def wanted(self) -> dict[int, pa.DataType]:
        """The columns to parse: those mapped, the first, and any beyond the last heading."""
        used = {n for plan in self.plans for n in plan.sources.values()}
        types = dict.fromkeys([0, *used, *range(self._width, self._widest)], CODED)
        time = self.plans[0].sources.get(self.table.time or "")
        if self.table.series == "resource" and time is not None:
            types[time] = TEXT
        return types | dict.fromkeys(self._numeric, NUMBER if self._plain_numbers else TEXT)

    def convert(self, chunk: Chunk, faults: Faults) -> list[Rows]:
        """One part for each plan, with its times still as the wall clock had them."""
        chunk = chunk.without_blank_rows()
        suspects = self._named_total(chunk)
        while True:
            trial = Faults(faults.file)
            parts = self._convert(chunk, trial) if len(chunk) else []
            suspects |= np.isin(chunk.rows, [problem.row or 0 for problem in trial.problems])
            furniture = self._furniture(chunk, suspects, faults)
            if not furniture.any():
                faults.absorb(trial)
                return parts
            chunk = chunk.take(~furniture)
            suspects = np.zeros(len(chunk), dtype=bool)

    def _named_total(self, chunk: Chunk) -> Flags:
        """Rows that read well, but whose resource or charge is the word Total."""
        found = np.zeros(len(chunk), dtype=bool)
        for name in ("resource", "charge"):
            if (n := self.plans[0].sources.get(name)) is not None:
                codes, texts = distinct(chunk.cells[n])
                if totals := [code for code, text in enumerate(texts) if _TOTAL.fullmatch(text)]:
                    found |= np.isin(codes, totals)
        return found

    @staticmethod
    def _is_remark(texts: list[str]) -> bool:
        return texts[0].startswith("#") or any(map(_TOTAL_ROW.fullmatch, texts))

    def _has_time(self, chunk: Chunk, n: int) -> bool:
        """A row with something like a time in it is data, unless it is plainly named a total."""
        at = self.plans[0].sources.get(self.table.time or "")
        text = "" if at is None else chunk.cells[at][n].as_py() or ""
        dated = bool(re.search(r"\d", text)) and not self._is_remark([text])
        return dated and not any(map(_TOTAL.fullmatch, chunk.texts(n)))

    def _furniture(self, chunk: Chunk, suspects: Flags, faults: Faults) -> Flags:
        """Which suspects are not data: totals, repeated headers, comments and closing lines."""
        found = np.zeros(len(chunk), dtype=bool)
        header = [self.header[n] if n < len(self.header) else "" for n in sorted(chunk.cells)]
        skipped = []
        for n in np.flatnonzero(suspects)[::-1].tolist():
            texts = chunk.texts(n)
            filled = [text for text in texts if text]
            closing = len(filled) == 1 and chunk.share == 1 and found[n + 1 :].all()
            if not filled or [*map(slug, texts)] == [*map(slug, header)]:
                found[n] = True
            elif closing or (self._is_remark(filled[:3]) and not self._has_time(chunk, n)):
                found[n] = True
                skipped.append(int(chunk.rows[n]))
        if skipped:
            shown = listed(map(str, sorted(skipped)), most=5)
            faults.remark(f"skipped {count(len(skipped), 'row')} of totals or notes: {shown}.")
        return found

    def _convert(self, chunk: Chunk, faults: Faults) -> list[Rows]:
        for n in range(self._width, self._widest):
            codes, texts = distinct(chunk.cells[n])
            cause = "it has more cells than the header has headings."
            faults.at(chunk.rows, np.array([*map(bool, texts)])[codes], None, cause)
        self._learn_number_style(chunk, faults)
        tags = None if (at := tag_column(self.plans)) is None else distinct(chunk.cells[at])
        if tags:
            mapped = {plan.tag for plan in self.plans}
            if others := [tag for tag in tags[1] if tag and fold(tag) not in mapped]:
                faults.remark(f"tags with no mapping were left out: {listed(others, most=5)}.")
        parts = []
        for plan in self.plans:
            own = chunk
            if tags:
                own = chunk.take(np.array([fold(tag) == plan.tag for tag in tags[1]])[tags[0]])
            elif plan.needs is not None:
                own = chunk.take(chunk.cells[plan.needs].is_valid().to_numpy(False))
            parts.append(self._plan(plan, own, faults))
        return parts

    def _learn_number_style(self, chunk: Chunk, faults: Faults) -> None:
        if self.decimal_comma is not None:
            return
        as_text = [n for n in self._numeric if chunk.cells[n].type != NUMBER]
        points, commas, doubtful = style_votes(
            text for n in as_text for text in distinct(chunk.cells[n])[1]
        )
        if points or commas:
            self.decimal_comma = commas > points
        elif doubtful and self.sheet.delimiter not in (",", None):
            cause = (
                "its numbers, such as 1,234, may have decimal commas or thousands separators. "
                "Say which (--decimal comma or --decimal point)."
            )
            faults.first(chunk.rows, chunk.rows > 0, None, cause, "decimal")

    def _plan(self, plan: RecordPlan, chunk: Chunk, faults: Faults) -> Rows:
        cells = {name: chunk.cells[n] for name, n in plan.sources.items()}
        headings = {name: self.header[n] for name, n in plan.sources.items()}
        for name, text in plan.constants.items():
            codes = pa.array(np.zeros(len(chunk), dtype=np.int32))
            cells[name] = pa.DictionaryArray.from_arrays(codes, pa.array([text], TEXT))
            headings[name] = name
        columns: dict[str, Any] = {"row": chunk.rows}
        timed = {}
        for column in self.table.columns:
            name = column.name
            if name not in cells:
                if column.default is not None:
                    columns[name] = np.full(len(chunk), column.default)
            elif column.type.is_time:
                timed[column] = (cells[name], cells.get(clock_of(name)), headings[name])
            elif column.type in _NUMERIC:
                columns[name] = self._numbers(column, cells[name], chunk, headings[name], faults)
            else:
                columns[name] = values.read_words(
                    column, cells[name], chunk.rows, headings[name], faults
                )
        columns |= self.times.read(timed, cells.get(TIME_ZONE), chunk.rows, faults)
        if STATUS in cells:
            bad = values.bad_status(cells[STATUS], chunk.rows, headings[STATUS], faults)
            for name in [c.name for c in self.table.columns if c.gaps and c.name in columns]:
                columns[name] = np.where(bad, np.nan, columns[name])
        if PRICE_VERSION in cells:
            columns[PRICE_VERSION] = values.read_numbers(
                Column(PRICE_VERSION),
                cells[PRICE_VERSION],
                chunk.rows,
                PRICE_VERSION,
                False,
                faults,
            )
        return Rows(self.table, columns)

    def _numbers(
        self, column: Column, cells: pa.Array, chunk: Chunk, heading: str, faults: Faults
    ) -> Any:
        comma = bool(self.decimal_comma)
        numbers = values.read_numbers(column, cells, chunk.rows, heading, comma, faults)
        scale = self.mapping.scales.get(column.name, names.scale(column, heading))
        if scale != 1:
            numbers = np.round(np.clip(numbers, -1e100, 1e100) * scale, 10) + 0.0
        if column.name not in self.mapping.scales and names.states_a_multiple(heading):
            cause = "its heading states a multiple of the unit. Give whole dollars or MW."
            faults.first(chunk.rows, chunk.rows > 0, heading, cause)
        if column.default is not None and not np.isnan(numbers).all():
            faults.at(
                chunk.rows,
                np.isnan(numbers) & (np.nanmax(numbers) != column.default),
                heading,
                "it is blank, where other rows have one.",
            )
        if not self.lenient:
            values.check_limits(column, numbers, chunk.rows, heading, faults)
        return numbers if column.default is None else np.nan_to_num(numbers, nan=column.default)
