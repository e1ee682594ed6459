"""A sheet's time zone, and whether its stamps begin or end their hours."""

import re

from shadowbook.files import headings as names
from shadowbook.files.clues import wordings
from shadowbook.files.clues.caption import FILE_NAME, NOTHING, TAB, Clue
from shadowbook.files.clues.wordings import UNCLEAR
from shadowbook.files.clues.zones import NEW_YORK, zone_in
from shadowbook.files.completing.case import ANSWER, COLUMNS, HEADINGS, SAVED, Case
from shadowbook.files.mappings.mapping import (
    TIME_ZONE,
    TIME_ZONES,
    clock_of,
)
from shadowbook.files.mappings.suggest import says_start
from shadowbook.files.stamps import read_clock, split_stamp, start_of_range
from shadowbook.model.columns import Type
from shadowbook.model.words import fold

_TIMED = (Type.TIME, Type.ENDING, Type.HOUR, Type.PERIOD)


def fill_clock(case: Case) -> None:
    mapping = case.mapping
    is_timed = any(c.type in _TIMED for c in case.table.columns if c.name in mapping.fields)
    if is_timed and (case.table.time not in mapping.constants or mapping.shape == "hour_columns"):
        _zone(case)
        _hours(case)
    if is_timed:
        _date_order(case)


def _date_order(case: Case) -> None:
    heading = case.mapping.columns.get(case.table.time or "", "")
    order = wordings.date_order_in(heading) or case.caption.stated(wordings.date_order_in).value
    if order == "y":
        case.ask("mapping", "its dates begin with a two-digit year. Write the year in full.")
    elif order == "d" and case.mapping.day_first is None and case.answers.day_first is None:
        case.mapping.day_first = True


def _time_heading(case: Case) -> tuple[str, list[str]]:
    time = case.table.time or ""
    name = clock_of(time) if clock_of(time) in case.mapping.columns else time
    return case.mapping.columns.get(name, ""), case.cells(name)


def _headed_zone(heading: str) -> str:
    """`Time (CT)` or `hour_beginning_est`."""
    last = names.split_unit(heading)[1] or re.split(r"[ _]", heading)[-1]
    return zone_in(f"{heading}\ntime {last.upper()}")


def _zone(case: Case) -> None:
    mapping, (heading, cells) = case.mapping, _time_heading(case)
    clocks = [read_clock(s[1] if (s := split_stamp(c)) else c) for c in cells[:3]]
    if TIME_ZONE in mapping.columns or (clocks and all(c and c.offset is not None for c in clocks)):
        case.known["time_zone"] = Clue("As each row says", COLUMNS)
        return
    said = Clue(_headed_zone(heading), HEADINGS) or case.caption.zone
    if case.table.public and said.how in (TAB, FILE_NAME):
        said = NOTHING
    mapped = Clue(mapping.time_zone, SAVED if case.is_saved else ANSWER)
    is_chosen = mapping.time_zone != NEW_YORK or mapping.said.get("zone") == said.value != ""
    answer = case.answer("time_zone")
    if answer and (case.told.time_zone or said.how != HEADINGS):
        found = answer
    elif is_chosen and (
        not case.is_saved or said.value in ("", mapped.value, mapping.said.get("zone"))
    ):
        found = mapped
    elif said.value == UNCLEAR or (is_chosen and said):
        cause = f"{said.how} gives a time zone that is unclear, or is not its mapping's."
        case.ask("time_zone", f"{cause} Say which its times are in (--zone).")
        return
    elif not said and _is_like_a_dss_report(case, cells):
        cause = "it is like a Decision Support System report, whose times are often GMT."
        case.ask("time_zone", f"{cause} Say which they are (--zone UTC or --zone eastern).")
        return
    else:
        found = said or Clue(NEW_YORK, "")
        if found.value != NEW_YORK:
            words = TIME_ZONES.get(found.value, found.value)
            case.faults.remark(f"its times were read as {words}, from {found.how}.")
    mapping.time_zone, case.known["time_zone"] = found.value, found


def _is_like_a_dss_report(case: Case, cells: list[str]) -> bool:
    leads = fold(case.sheet.head[case.header][0]).startswith("invoiceversion")
    stamped = any(re.fullmatch(r"\d{4}/\d\d/\d\d \d\d:\d\d:\d\d", cell) for cell in cells[:3])
    return leads and stamped and not case.is_saved


def _hours(case: Case) -> None:
    mapping, (heading, cells) = case.mapping, _time_heading(case)
    headed = Clue(wordings.hours_in(names.split_unit(heading)[1]), HEADINGS)
    said = headed or case.caption.stated(wordings.hours_in, in_names=False)
    if case.table.ends_intervals:
        begins = says_start(heading) or (said.value == "beginning" and "end" not in heading.lower())
        if begins and case.table.kind != "telemetry" and case.known["kind"].how != ANSWER:
            case.ask("mapping", "its stamps begin their intervals. Give each one's end.")
        return
    is_open = mapping.hour_ending is None or not (
        mapping.hour_ending
        or says_start(heading)
        or case.is_saved
        or mapping.shape == "hour_columns"
    )
    is_denied = (
        not is_open
        and said.value == ("beginning" if mapping.hour_ending else "ending")
        and case.known["kind"].how != ANSWER
        and (not case.is_saved or mapping.said.get("hours", said.value) != said.value)
    )
    if cells and all(map(start_of_range, cells[:30])):
        mapping.hour_ending = False
    elif cells and re.match(r"(he|hour end\w*)[ _-]?\d", cells[0].lower()):
        mapping.hour_ending = True
    elif case.told.hours or ((is_open or is_denied) and case.answer("hours")):
        mapping.hour_ending = case.answer("hours").value == "ending"
    elif is_open and said.value in ("beginning", "ending"):
        mapping.hour_ending = said.value == "ending"
    elif is_denied:
        cause = f"{said.how} says hour {said.value}, and its columns do not. Say which (--hours)."
        case.ask("hours", cause)
