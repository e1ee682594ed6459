"""Turns chunks of cells into typed rows, by a mapping."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from shadowbook.files.cells import quality, values
from shadowbook.files.cells.marked import refuse_merged, refuse_struck
from shadowbook.files.cells.numbers import style_votes
from shadowbook.files.cells.owners import PTID, named
from shadowbook.files.cells.quantities import Quantities
from shadowbook.files.clues.periods import in_full
from shadowbook.files.containers.sheets import CODED, NUMBER, TEXT, Chunk, Sheet, distinct
from shadowbook.files.faults import Faults
from shadowbook.files.furniture import Furniture
from shadowbook.files.mappings.guards import Guard
from shadowbook.files.mappings.mapping import (
    DAYLIGHT,
    END,
    MONTH,
    NET,
    PART,
    PRICE_VERSION,
    STATUS,
    TIME_ZONE,
    UNIT,
    YEAR,
    Answers,
    Mapping,
    clock_of,
)
from shadowbook.files.mappings.pieces import joined
from shadowbook.files.mappings.unfolding import RecordPlan, tag_column
from shadowbook.files.stamps import split_stamp
from shadowbook.files.times.placing import Placing
from shadowbook.model.arrays import Flags, Floats, Ints
from shadowbook.model.columns import Column, Type
from shadowbook.model.rows import Rows
from shadowbook.model.tables.operations import METER
from shadowbook.model.tables.resources import STORES
from shadowbook.model.words import fold, listed, slug

_NUMERIC = (Type.NUMBER, Type.WHOLE)
_NET = replace(METER["injection_mwh"], name=NET, lowest=-1e6)
_RUN = re.compile(r"(\S*\d{2}\S*\d) ?(?:/(?=\d{4}-)| [-–] | to ) ?(\d\S*[-/]\S*\d)")


def _retexted(cells: pa.Array, change: Callable[[str], Any]) -> pa.Array:
    codes, texts = distinct(cells)
    return pa.array([change(text) or None for text in texts], TEXT).take(pa.array(codes))


def _dittoed(dates: pa.Array, hours: pa.Array) -> pa.Array:
    """Where most rows have no date, each day's is written once, beside its first hour."""
    if 2 * dates.null_count <= len(dates):
        return dates
    dates = dates.cast(TEXT)
    return pc.if_else(hours.is_valid(), pc.fill_null_forward(dates), dates)


def _has_value(cells: pa.Array) -> Flags:
    """In a wide sheet a dash, like a blank, makes no record."""
    if cells.type == NUMBER:
        return np.asarray(cells.is_valid().to_numpy(False))
    codes, texts = distinct(cells)
    return np.asarray(np.array([bool(text.strip("-–—")) for text in texts])[codes])


def _split_net(columns: dict[str, Any]) -> None:
    """A meter's signed value is an injection or a withdrawal."""
    alone = "injection_mwh" in columns and "withdrawal_mwh" not in columns
    if NET in columns or (alone and (columns["injection_mwh"] < 0).any()):
        net = columns.pop(NET if NET in columns else "injection_mwh")
        columns |= {"injection_mwh": np.maximum(net, 0), "withdrawal_mwh": np.minimum(net, 0)}


class Converter:
    """Remembers, from chunk to chunk, how this file writes its numbers and dates."""

    def __init__(
        self,
        sheet: Sheet,
        header: int,
        mapping: Mapping,
        plans: list[RecordPlan],
        guards: list[tuple[int, Guard]],
        answers: Answers,
    ) -> None:
        self.sheet, self.mapping, self.plans = sheet, mapping, plans
        self.table, self._answers, self._guards = mapping.table, answers, guards
        self.header = sheet.head[header]
        stated = mapping.decimal_comma
        self.decimal_comma = answers.decimal_comma if stated is None else stated
        self.times, self._quantities = Placing(mapping, answers), Quantities(sheet, header, mapping)
        self._width = max(n for n, heading in enumerate(self.header) if heading) + 1
        self._columns = [*self.table.columns, _NET]
        numbers = {column.name for column in self._columns if column.type in _NUMERIC}
        self._numeric = {n for plan in plans for name, n in plan.sources.items() if name in numbers}
        self._furniture = Furniture(sheet, header, mapping, plans[0].sources, self._numeric)
        head = sheet.head[header + 1 : header + 60]
        owners = [plan.constants.get("resource", "") for plan in plans]
        # The book itself finds the owner of metering JSON's "PTID 23512".
        owners += filter(str.isdecimal, sheet.column(header, mapping.columns.get("resource", "\0")))
        by_ptid = self.table.kind != "resources" and any(map(PTID.fullmatch, set(owners)))
        self._resources = answers.resources() if by_ptid else None
        self._widest = max(map(len, [self.header, *head]))
        sample = (row[n] for row in head for n in self._numeric if n < len(row))
        unusual = (text for text in sample if "," in text or text.count(".") > 1)
        self._plain_numbers = not self.decimal_comma and not style_votes(unusual)[1]

    def wanted(self) -> dict[int, pa.DataType]:
        """What to parse: columns mapped or guarded, the first, and any beyond the headings."""
        used = {n for plan in self.plans for n in plan.sources.values()}
        used |= {n for n, _ in self._guards}
        types = dict.fromkeys([0, *used, *range(self._width, self._widest)], CODED)
        time = self.plans[0].sources.get(self.table.time or "")
        if self.table.series == "resource" and time is not None:
            types[time] = TEXT
        return types | dict.fromkeys(self._numeric, NUMBER if self._plain_numbers else TEXT)

    def convert(self, chunk: Chunk, faults: Faults) -> list[Rows]:
        """One part for each plan, with its times still as the wall clock had them."""
        chunk = chunk.without_blank_rows()
        suspects = self._furniture.named_totals(chunk)
        while True:
            trial = Faults(faults.file)
            parts = self._convert(chunk, trial) if len(chunk) else []
            suspects |= np.isin(chunk.rows, [problem.row or 0 for problem in trial.problems])
            furniture = self._furniture.among(chunk, suspects, faults)
            if not furniture.any():
                faults.absorb(trial)
                return parts
            chunk = chunk.take(~furniture)
            suspects = np.zeros(len(chunk), dtype=bool)

    def _convert(self, chunk: Chunk, faults: Faults) -> list[Rows]:
        for n in range(self._width, self._widest):
            codes, texts = distinct(chunk.cells[n])
            cause = "it has more cells than the header has headings."
            faults.at(chunk.rows, np.array([*map(bool, texts)])[codes], None, cause)
        for n, guard in self._guards:
            codes, texts = distinct(chunk.cells[n])
            unsafe = np.array([bool(guard.is_unsafe(text)) for text in texts])[codes]
            if unsafe.any():
                cause = (
                    f"{values.quoted(texts[codes[unsafe][0]])} {guard.cause}, and this column "
                    "is not read. Map the file, or remove the column or such rows."
                )
                faults.first(chunk.rows, unsafe, self.header[n], cause, "mapping")
        self._learn_number_style(chunk, faults)
        tags = None if (at := tag_column(self.plans)) is None else distinct(chunk.cells[at])
        if tags:
            mapped = {plan.tag for plan in self.plans}
            if others := [tag for tag in tags[1] if tag and fold(tag) not in mapped]:
                faults.remark(f"tags with no mapping were left out: {listed(others, most=5)}.")
        parts, used = [], np.zeros(len(chunk), dtype=bool)
        for plan in self.plans:
            own = chunk
            if tags:
                own = chunk.take(np.array([fold(tag) == plan.tag for tag in tags[1]])[tags[0]])
            elif plan.needs is not None:
                own = chunk.take(filled := _has_value(chunk.cells[plan.needs]))
                used |= filled
            parts.append(self._plan(plan, own, faults))
        if all(plan.needs is not None for plan in self.plans):
            self._furniture.note_titles(chunk.take(~used), faults)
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

    def _cells(self, plan: RecordPlan, chunk: Chunk) -> tuple[dict[str, pa.Array], dict[str, str]]:
        """Each field's cells, and its heading."""
        cells = {name: chunk.cells[n] for name, n in plan.sources.items()}
        headings = {name: self.header[n] for name, n in plan.sources.items()}
        for name, text in plan.constants.items():
            codes = pa.array(np.zeros(len(chunk), dtype=np.int32))
            cells[name] = pa.DictionaryArray.from_arrays(codes, pa.array([text], TEXT))
            headings[name] = name
        time = self.table.time or ""
        if clock_of(time) in plan.sources and time in plan.sources and not self.table.series:
            cells[time] = _dittoed(cells[time], cells[clock_of(time)])
        if YEAR in cells or MONTH in cells:
            cells[time] = joined(cells, time, self.mapping.month[:4])
        elif month := self.mapping.month:
            cells[time] = _retexted(cells[time], lambda text: in_full(text, month))
        if self.table.kind == "statement" and slug(headings[time]).endswith("month"):
            cells[time] = _retexted(cells[time], self._month_of)
        may_run = "period_end" in self.table and "period_end" not in cells
        if may_run and any(map(_RUN.fullmatch, distinct(cells["period"])[1])):
            last = _retexted(cells["period"], lambda t: (run := _RUN.fullmatch(t)) and run[2])
            first = _retexted(
                cells["period"], lambda t: run[1] if (run := _RUN.fullmatch(t)) else t
            )
            cells |= {"period": first, "period_end": last}
            headings["period_end"] = headings["period"]
        return cells, headings

    def _month_of(self, text: str) -> str:
        """Under the heading Month, any day stands for its month."""
        split = None if _RUN.fullmatch(text) else split_stamp(text)
        day = split and split[0].resolved(bool(self.mapping.day_first or self._answers.day_first))
        return f"{day:%Y-%m}" if day and clock_of("period") not in self.mapping.columns else text

    def _plan(self, plan: RecordPlan, chunk: Chunk, faults: Faults) -> Rows:
        cells, headings = self._cells(plan, chunk)
        rows, timed = chunk.rows, {}
        refuse_struck(self.sheet, plan.sources.values(), chunk, faults)
        if self._resources is not None and "resource" in cells:
            owners = cells["resource"]
            cells["resource"] = named(owners, self._resources, rows, headings["resource"], faults)
        columns: dict[str, Any] = {"row": rows}
        for column in self._columns:
            name = column.name
            if name not in cells:
                if column.default is not None:
                    columns[name] = np.full(len(chunk), column.default)
            elif column.type.is_time:
                timed[column] = (cells[name], cells.get(clock_of(name)), headings[name])
            elif column.type in _NUMERIC:
                if name in plan.sources and column.unit in ("$", "MWh"):
                    refuse_merged(self.sheet, plan.sources[name], headings[name], chunk, faults)
                columns[name] = self._numbers(
                    column, cells, columns.get("resource"), chunk, headings[name], faults
                )
            else:
                columns[name] = values.read_words(column, cells[name], rows, headings[name], faults)
        self._quantities.refuse_marked_prices(rows, faults)
        columns |= self.times.read(timed, cells.get(TIME_ZONE), rows, faults)
        if END in cells:
            columns[END] = self.times.lengths(columns, cells[END])
        if DAYLIGHT in cells:
            flag = Column(DAYLIGHT, Type.FLAG)
            columns[DAYLIGHT] = values.read_words(
                flag, cells[DAYLIGHT], rows, headings[DAYLIGHT], faults
            )
        for name in {PRICE_VERSION, PART} & set(cells):
            columns[name] = values.read_numbers(
                Column(name), cells[name], rows, headings[name], False, faults
            )
        signals = [c.name for c in self._columns if c.gaps and c.name in columns]
        for name in (name for name in cells if name.partition(":")[0] == STATUS):
            bad = quality.bad_status(cells[name], rows, headings[name], faults)
            # "AGC quality" speaks for the AGC signal alone.
            own = [s for s in signals if s.partition("_")[0] in slug(headings[name])]
            columns |= {signal: np.where(bad, np.nan, columns[signal]) for signal in own or signals}
        if self.table is METER:
            _split_net(columns)
        return Rows(self.table, columns)

    def _check_injections(
        self, numbers: Floats, owners: Any, rows: Ints, heading: str, faults: Faults
    ) -> None:
        """Under our own heading, with no column of withdrawals, only storage's may be negative."""
        if (numbers < 0).any():
            stores = {fold(n) for n, r in self._answers.resources().items() if r.type in STORES}
            numbers = np.where(
                [fold(str(name)) in stores for name in owners], abs(numbers), numbers
            )
            faults.remark("storage's negative values were read as withdrawals.")
        values.check_limits(METER["injection_mwh"], numbers, rows, heading, faults)

    def _numbers(
        self,
        column: Column,
        cells: dict[str, pa.Array],
        owners: Any,
        chunk: Chunk,
        heading: str,
        faults: Faults,
    ) -> Any:
        own, rows = cells[column.name], chunk.rows
        numbers = values.read_numbers(column, own, rows, heading, bool(self.decimal_comma), faults)
        numbers = self._quantities.convert(
            column, numbers, own, cells.get(UNIT), rows, heading, faults
        )
        if column.default is not None and not np.isnan(numbers).all():
            blank = np.isnan(numbers) & (np.nanmax(numbers) != column.default)
            faults.at(rows, blank, heading, "it is blank, where other rows have one.")
        if column is METER["injection_mwh"] and "withdrawal_mwh" not in cells:
            self._check_injections(numbers, owners, rows, heading, faults)
        elif not self._answers.lenient:
            values.check_limits(column, numbers, rows, heading, faults)
        return numbers if column.default is None else np.nan_to_num(numbers, nan=column.default)
