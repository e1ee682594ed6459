"""Whose a sheet is, and for which period, where no column says."""

from shadowbook.files import headings as names
from shadowbook.files.cells.owners import PTID
from shadowbook.files.clues import wordings
from shadowbook.files.clues.caption import FILE_NAME, NOTHING, TAB, Clue
from shadowbook.files.clues.periods import is_month, is_short, period_in, year_in
from shadowbook.files.clues.wordings import UNCLEAR
from shadowbook.files.completing.case import ANSWER, SAVED, Case
from shadowbook.files.mappings.mapping import (
    MONTH,
    PART,
    YEAR,
    clock_of,
)
from shadowbook.files.mappings.suggest import unused
from shadowbook.files.mappings.unfolding import value_headings
from shadowbook.files.stamps import split_stamp
from shadowbook.model.columns import Type
from shadowbook.model.words import fold


def _typed(case: Case, name: str, said: Clue) -> Clue:
    """The user's word for this sheet, the sheet's own, or a typed value that may stand."""
    typed = case.mapping.constants.pop(name, "")
    if own := getattr(case.told, name, ""):
        return Clue(own, ANSWER)
    if typed and not case.is_saved:
        return Clue(typed, ANSWER)
    if said and said.value != UNCLEAR:
        return said
    if otherwise := getattr(case.otherwise, name, ""):
        return Clue(otherwise, ANSWER)
    if typed and not case.mapping.said and not said:
        case.assumed[name] = typed
        return Clue(typed, SAVED)
    return NOTHING


def _take_ptids(case: Case, *, is_named: bool) -> bool:
    """Whether a column of PTIDs was taken for the resources."""
    heading = names.find(
        unused(case.mapping), "ptid", "gen ptid", "generator ptid", "resource ptid"
    )
    ptids = set(case.sheet.column(case.header, heading)) if heading else set()
    if not heading or not ptids or (is_named and len(ptids) == 1) or case.table.kind == "resources":
        return False
    placed = [str(resource.ptid) for resource in case.answers.resources().values()]
    if not case.table["resource"].required and any(placed.count(ptid) != 1 for ptid in ptids):
        return False
    case.mapping.columns["resource"] = heading
    return True


def fill_resource(case: Case) -> None:
    mapping, table = case.mapping, case.table
    given = [*mapping.headings, *(target[0] for target in mapping.tags.values())]
    given += [case.told.resource, case.otherwise.resource, mapping.constants.get("resource", "")]
    given += case.sheet.column(case.header, mapping.columns.get("resource", "\0"))
    if "resource" in table and table.series and any(PTID.search(text) for text in set(given)):
        case.answers.resources()  # a sheet that is streamed must wait for them before it starts
    if "resource" not in table or mapping.shape in ("tags", "resource_columns"):
        return
    if "resource" in mapping.columns and not case.told.resource:
        return
    is_needed, typed = table["resource"].required, mapping.constants.get("resource", "")
    if not (is_needed or typed or case.told.resource or table.kind == "statement"):
        return
    mapping.columns.pop("resource", None)
    said = NOTHING
    if is_needed or typed or case.caption.title or case.sheet.tab:
        known = {name: resource.ptid for name, resource in case.answers.resources().items()}
        said = case.caption.resource(
            known | ({typed: 0} if typed else {}), is_needed=is_needed or bool(typed)
        )
    found = _typed(case, "resource", said)
    if found.how != ANSWER and not typed and _take_ptids(case, is_named=bool(found)):
        return
    if found.how == FILE_NAME and typed and fold(found.value) != fold(typed) and not mapping.said:
        cause = (
            f"its name says {found.value}, but its saved mapping takes every such file to be "
            f"{typed}'s. Say whose it is (--resource)."
        )
        case.ask("resource", cause)
        return
    if not found and (is_needed or typed):
        last = f" Its saved mapping was made for {typed}." if typed else ""
        cause = f"it has no column resource, and names none.{last} Say whose it is (--resource)."
        case.ask("resource", cause)
        return
    is_meant = is_needed or typed or case.told.resource or found.how not in (FILE_NAME, ANSWER)
    if found and is_meant:
        mapping.constants["resource"], case.known["resource"] = found.value, found
        if found.how == SAVED:
            case.faults.remark(f"it names no resource, so its mapping takes it to be {typed}'s.")
        elif found.how == FILE_NAME or (not is_needed and found.how != ANSWER):
            case.faults.remark(f"it was taken to be {found.value}'s, from {found.how}.")


def _fill_year(case: Case, headings: list[str]) -> None:
    """Months with no year take the caption's, unless they run on into another."""
    splits = [split_stamp(f"{heading} 2000") for heading in headings if is_month(heading)]
    months = [split[0].month for split in splits if split]
    if not months:
        return
    year = (case.answer("period") or case.caption.find(year_in)).value[:4]
    if months != sorted(set(months)) or not year.isdecimal():
        case.ask("period", "its months have no year. Write each like Apr 2024.")
    case.mapping.month = year


def _fill_pieces(case: Case) -> None:
    """Months with no column of years take the caption's, unless they run on into another."""
    heading = case.mapping.columns.get(MONTH, "\0")
    months = case.sheet.column(case.header, heading)
    if YEAR in case.mapping.columns or not all(map(is_short, months)):
        return
    year = (case.answer("period") or case.caption.find(year_in)).value[:4]
    at = case.sheet.head[case.header].index(heading) if months else 0
    months += [row[at] for row in case.sheet.tail if row[at:] and is_short(row[at])]
    has_december = any(month[:3].lower() in ("12", "dec") for month in months)
    if not year.isdecimal() or (has_december and len(set(months)) > 1):
        case.ask("period", "its dates have no year. Add a column Year.")
    case.mapping.month = year


def fill_period(case: Case) -> None:
    mapping, table = case.mapping, case.table
    if table.kind == "statement" and "version" not in mapping.columns:
        said = case.caption.find(wordings.version_in, in_names=False)
        if found := _typed(case, "version", said):
            mapping.constants["version"] = found.value
        elif said:
            case.ask("version", "it is a later bill, and does not give its version (--version).")
    name = table.time or ("month" if "month" in table else "")
    if mapping.shape == "period_columns":
        _fill_year(case, value_headings(mapping))
        return
    days = value_headings(mapping) if mapping.shape == "day_columns" else case.cells(name)
    is_hour = clock_of(name) not in mapping.columns and mapping.shape != "hour_columns"
    dates = [day for day in days[:9] if day.lower() != "total"]
    is_hour &= PART not in mapping.columns
    if YEAR in mapping.columns or MONTH in mapping.columns:
        _fill_pieces(case)
        return
    by_number = bool(dates) and not is_hour and all(map(is_short, dates))
    is_dated = mapping.shape == "day_columns" and not by_number
    is_period = bool(name) and table[name].type in (Type.PERIOD, Type.MONTH)
    if not by_number and (
        name in mapping.columns or is_dated or not (is_period or name in mapping.constants)
    ):
        return
    if name in mapping.constants:
        mapping.constants["period"] = mapping.constants.pop(name)
    found = _typed(case, "period", case.caption.find(period_in))
    if not found:
        case.ask("period", "it does not say which period it is for. Say which (--period).")
        return
    case.known["period"] = found
    first, _, last = (
        found.value.partition("/")
        if found.value.count("/") == 1 and found.value.count("-") == 4
        else (found.value, "", "")
    )
    if found.how in (TAB, FILE_NAME, SAVED):
        case.faults.remark(f"it was taken to be for {found.value}, from {found.how}.")
    if by_number:
        split = split_stamp(first)
        mapping.month = f"{split[0].year}-{split[0].month:02}" if split and not last else ""
    else:
        mapping.constants[name] = first
        if last and "period_end" in table:
            mapping.constants["period_end"] = last
        elif case.is_saved:
            mapping.constants.pop("period_end", None)
