"""Reads headings as a person would: usual names, hours or days across, and one unnamed value."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from shadowbook.files import headings as names
from shadowbook.files.clues.periods import is_short
from shadowbook.files.clues.wordings import UNCLEAR, unit_in
from shadowbook.files.containers.sheets import Sheet
from shadowbook.files.mappings.mapping import NET, TAG, VALUE, Mapping, clock_of
from shadowbook.files.mappings.pieces import intervals_across, match_intervals
from shadowbook.files.mappings.suggest import DATES, near_kind, suggest, unused
from shadowbook.files.mappings.unfolding import day_of, hour_of, is_period, resource_of
from shadowbook.files.stamps import read_clock, split_stamp
from shadowbook.model.market_time import HOUR_SECONDS
from shadowbook.model.tables import table
from shadowbook.model.words import fold, slug

TAG_HEADINGS, VALUE_HEADINGS = ("tag", "tag name", "point", "name"), ("value", "val")
#: The one value of a wide sheet of each kind.
MAIN_FIELD = {"meter": NET, "schedules": "energy_mw", "statement": "amount"}
_LEAST_HOURS, _LEAST_DAYS = 23, 2
_DAYS_IN_A_MONTH = range(28, 32)
_HOUR_WORDS = (
    "",
    "h",
    "hr",
    "hour",
    "he",
    "hb",
    "hourending",
    "hourend",
    "hourbeginning",
    "mw",
    "mwh",
    "kwh",
)
_UNNAMED: tuple[str, ...] = (
    "value",
    "mwh",
    "kwh",
    "mw",
    "kw",
    "energy",
    "quantity",
    "net energy",
    "net",
)
_UNNAMED += ("injection", "injection in", "kwh injection", "mwh injection")
_USUAL = {
    "resource": "unit,plant,asset,facility,gen,station,unit id,resource id,asset name,name",
    "charge": "description,charge type,charge description,charge name,charge code,line item,item,"
    "label,settlement type,billing code description",
    "amount": "net amount,settlement amount,invoice amount,billed amount,amount usd,dollars,total",
    "period": "billing period,service period,service month,billing month,month,period start,"
    "start date,from date,from,date hour,interval start day",
    "period_end": "end,to,through,thru,to date,through date",
    "version": "invoice version number,billing version,settlement version",
    "energy_mw": "dam,da,dam schedule,da schedule,day ahead schedule,day ahead,dam energy,"
    "da energy,dam award,da award,scheduled,schedule,award,cleared",
    "injection_mwh": "discharge,discharged,discharging,injected,export,exported",
    "withdrawal_mwh": "charge,charged,charging,withdrawn,import,imported,pumping",
    NET: "net generation,net output,net meter,metered,meter,revenue meter,generation,"
    "net gen,gen,net injection,net export",
    "regulation_mw": "reg,regulation capacity,reg capacity",
    "spin_mw": "spinning,spinning reserve,10 min spin,10 min sync,10 min spinning reserve",
    "nonsync_mw": "non spin,10 min non sync,non sync reserve",
    "reserve30_mw": "30 min,30 min reserve,30 min operating reserve",
    "agc_mw": "agc signal,agc base point,agc set point",
    "actual_mw": "output,actual output",
    "base_point_mw": "rtd base point,rtd",
}


def _first(headings: Sequence[str], spellings: Iterable[str]) -> str | None:
    return next((h for name in spellings for h in headings if names.is_called(h, name)), None)


def holds_units(cells: list[str]) -> bool:
    """Whether a column called Unit is of units of measure, and not of generating units."""
    return any(
        cell == "$" or (" " not in cell and unit_in(cell) not in ("", UNCLEAR)) for cell in cells
    )


def _may_be(field: str, heading: str, cells: Callable[[str], list[str]]) -> bool:
    if field == "period_end":
        return all(":" not in cell and split_stamp(cell) for cell in cells(heading))
    return field != "resource" or not (names.unit_of(heading) or holds_units(cells(heading)))


def match_usual_names(mapping: Mapping, cells: Callable[[str], list[str]]) -> None:
    """`cells` gives the first cells under a heading."""
    kind = mapping.table
    for field, spellings in _USUAL.items():
        is_net = field == NET and kind.kind == "meter" and "injection_mwh" not in mapping.fields
        if (field not in kind or field in mapping.fields) and not is_net:
            continue
        free = [h for h in unused(mapping) if _may_be(field, h, cells)]
        # Elsewhere than on a statement, a resource that is not required is best left unguessed.
        if field == "resource" and not kind["resource"].required and kind.kind != "statement":
            continue
        if heading := _first(free, spellings.split(",")):
            mapping.columns[field] = heading
            if field == "withdrawal_mwh" and not any(
                c.startswith(("-", "(")) for c in cells(heading)
            ):
                mapping.scales[field] = -names.scale(kind[field], heading)
    # A net figure in one column, beside withdrawals in another, is only the injection.
    if NET in mapping.columns and "withdrawal_mwh" in mapping.columns:
        heading = mapping.columns.pop(NET)
        mapping.columns |= {} if "net" in slug(heading) else {"injection_mwh": heading}


def _spread(mapping: Mapping, shape: str, across: list[str]) -> None:
    mapping.shape, mapping.value_field = shape, MAIN_FIELD[mapping.kind]
    mapping.columns = {f: h for f, h in mapping.columns.items() if h not in across}


def _hours_across(mapping: Mapping, hours: list[str]) -> None:
    time = mapping.table.time or ""
    _spread(mapping, "hour_columns", hours)
    mapping.columns.pop(clock_of(time), None)
    corner = [h for h in unused(mapping) if re.match("(date|day)(he|hb|hour)", slug(h))]
    if date := names.find(mapping.headings, *DATES) or next(iter(corner), None):
        mapping.columns[time] = date
    words = {_word_of(heading)[:7] for heading in hours}
    is_range = all(re.search(r"\d ?[-–] ?\d", heading) for heading in hours)
    clocks = [clock.seconds for heading in hours if (clock := read_clock(hour_of(heading) or ""))]
    if is_range or words <= {"hb", "hourbeg"}:
        mapping.hour_ending = False
    elif words <= {"he", "hourend"}:
        mapping.hour_ending = True
    else:
        is_unclear = 0 in clocks and 0 not in (clocks[0], clocks[-1])
        mapping.hour_ending = (
            None if is_unclear else 0 not in clocks or 0 < clocks[0] <= HOUR_SECONDS
        )


def _word_of(heading: str) -> str:
    return re.split(r"\d", slug(heading))[0]


def wide_shape(row: Sequence[str]) -> str | None:
    """Numbered columns are hours only under a word for hours: `Inverter 1` to `24` are not."""
    has_hours = names.find(row, "hour ending", "he", "hour beginning", "hb", "hour", "time")
    if has_hours and not names.find(row, *DATES) and sum(map(is_short, row)) in _DAYS_IN_A_MONTH:
        return "day_columns"
    if intervals_across(row):
        return "hour_columns"
    if sum(bool(hour_of(h)) and _word_of(h) in _HOUR_WORDS for h in row) >= _LEAST_HOURS:
        return "hour_columns"
    # Beside a date, a number such as 61757 is a PTID.
    days = [h for h in row if day_of(h) and not (h.isdecimal() and names.find(row, *DATES))]
    return "day_columns" if has_hours and len(days) >= _LEAST_DAYS else None


def _find_dates(mapping: Mapping, cells: Callable[[str], list[str]]) -> None:
    """A column of dates, with hours if the table needs them, is the time whatever its heading."""
    time = mapping.table.time
    if not time or time in mapping.columns or mapping.kind == "statement":
        return

    def is_dated(heading: str) -> bool:
        splits = [split_stamp(cell) for cell in cells(heading)[:3] if not cell.isdecimal()]
        dated = [split for split in splits if split and split[0].day and read_clock(split[1])]
        timed = mapping.shape == "hour_columns" or any(split[1] for split in dated)
        return bool(dated) and len(dated) == len(splits) and timed

    if len(dated := [*filter(is_dated, unused(mapping))]) == 1:
        mapping.columns[time] = dated[0]
        mapping.hour_ending = mapping.hour_ending if mapping.shape == "hour_columns" else None


def _has_periods_across(mapping: Mapping) -> bool:
    """Dates that are far apart do not count: each may begin or end a week or a month."""
    periods, amount = [*filter(is_period, unused(mapping))], mapping.columns.get("amount", "total")
    if not periods or "period" in mapping.columns or not names.is_called(amount, "total"):
        return False
    days = [split[0] for heading in periods if day_of(heading) and (split := split_stamp(heading))]
    is_daily = len(days) > 1 and any(
        b.day == a.day + 1 and b.month == a.month for a, b in pairwise(days)
    )
    return is_daily or all(day.is_cell and day.day == 1 for day in days)


def guess(
    kind: str,
    row: Sequence[str],
    cells: Callable[[str], list[str]],
    resources: Callable[[], Iterable[str]],
    is_charge: Callable[[str], bool] = lambda _: False,
) -> Mapping:
    """The likeliest mapping to this kind, whole or not."""
    mapping = suggest(table(kind), row)
    shape = wide_shape(row) if kind in ("meter", "schedules") else None
    if kind == "meter" and (across := intervals_across(row)):
        _spread(mapping, "hour_columns", [*across])
        mapping.columns["hour_beginning"] = names.find(row, *DATES) or row[0]
    elif shape == "hour_columns":
        _hours_across(mapping, [heading for heading in row if hour_of(heading)])
    elif shape == "day_columns":
        _spread(mapping, shape, [h for h in row if day_of(h) or is_short(h)])
        time = mapping.table.time or ""
        mapping.columns[clock_of(time)] = mapping.columns.pop(time)
    if shape != "day_columns":
        _find_dates(mapping, cells)
        match_intervals(mapping, cells)
    match_usual_names(mapping, cells)
    if kind == "statement" and _has_periods_across(mapping):
        _spread(mapping, "period_columns", [mapping.columns.get("amount", "")])
    elif kind in MAIN_FIELD and not shape:
        _find_values(mapping, resources, is_charge)
    return mapping


def _find_values(
    mapping: Mapping, resources: Callable[[], Iterable[str]], is_charge: Callable[[str], bool]
) -> None:
    """Where no heading names the value: one plain column, or one for each charge or resource."""
    main, free, is_statement = (
        MAIN_FIELD[mapping.kind],
        unused(mapping),
        mapping.kind == "statement",
    )
    total = mapping.columns.get("amount", "")
    is_total = names.is_called(total, "total")
    if {main, "injection_mwh"} & set(mapping.columns) and not is_total:
        return
    unnamed = [] if is_statement else [heading for heading in free if _first([heading], _UNNAMED)]
    if len(unnamed) == 1:
        mapping.columns[main] = unnamed[0]
    elif is_statement and "charge" not in mapping.columns and sum(map(is_charge, free)) > 1:
        _spread(mapping, "charge_columns", [total])
    elif free and "resource" not in mapping.columns:
        is_placed = mapping.table.time in mapping.columns or "charge" in mapping.columns
        named = {fold(resource_of(heading)) for heading in free}
        if (is_placed or names.find(free, *DATES)) and named & {*map(fold, resources())}:
            _spread(mapping, "resource_columns", [total])


def first_guess(
    row: Sequence[str], resources: Iterable[str], sheet: Sheet | None = None, kind: str = ""
) -> Mapping:
    """Where the mapping dialog starts from. `kind` is what the sheet says that it is."""

    def cells(heading: str) -> list[str]:
        return sheet.column(sheet.head.index(list(row)), heading) if sheet else []

    tag, value = names.find(row, *TAG_HEADINGS), names.find(row, *VALUE_HEADINGS)
    if tag and value and kind in ("", "telemetry"):
        mapping = suggest(table("telemetry"), row)
        mapping.shape, mapping.columns = "tags", mapping.columns | {TAG: tag, VALUE: value}
        return mapping
    if not kind and _first(row, ["amount"]):
        kind = "statement"
    return guess(kind or near_kind(row) or "meter", row, cells, lambda: resources)
