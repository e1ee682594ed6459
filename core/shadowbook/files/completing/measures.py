"""The unit and the sign of a sheet's values."""

from functools import partial

from shadowbook.files import headings as names
from shadowbook.files.clues import wordings
from shadowbook.files.clues.caption import FILE_NAME, NOTHING, TAB, Clue
from shadowbook.files.clues.wordings import UNCLEAR
from shadowbook.files.completing.case import ANSWER, COLUMNS, HEADINGS, SAVED, Case
from shadowbook.files.mappings.mapping import (
    NET,
    UNIT,
)
from shadowbook.model.columns import Column


def _columns(case: Case) -> list[tuple[Column, str]]:
    """Each column of numbers that is given, with its heading if it has one to itcase."""
    mapping = case.mapping
    return [
        (case.table["injection_mwh" if name == NET else name], mapping.columns.get(name, ""))
        for name in sorted(mapping.fields - set(mapping.constants))
        if (name == NET or name in case.table)
        and not (name == "injection_mwh" and NET in mapping.fields)
    ]


def fill_units(case: Case) -> None:
    mapping, columns = case.mapping, _columns(case)
    if any(c.unit.startswith("$") for c, _ in columns):
        multiple = case.caption.stated(wordings.multiple_in, in_names=False)
        if multiple and not mapping.scales:
            case.ask("mapping", f"{multiple.how} says '{multiple.value}'. Give whole US dollars.")
        prices = case.caption.stated(wordings.price_unit_in, in_names=False).value
        mapping.price_unit = prices.strip(UNCLEAR)
    powers = [(column, heading) for column, heading in columns if names.is_power(column)]
    if not powers:
        return
    column, headed = powers[0][0], {names.unit_of(heading) for _, heading in powers}
    said, answer = case.caption.unit, case.answer("unit")
    scaled = {
        name: scale
        for name, scale in mapping.scales.items()
        if name == NET or names.is_power(case.table[name])
    }
    if case.told.unit:
        mapping.columns.pop(UNIT, None)
        for name in {*(own.name for own, _ in powers), *scaled, *({NET} & mapping.fields)}:
            sign = -1 if mapping.scales.get(name, 1) < 0 else 1
            mapping.scales[name] = sign * names.factor(
                case.table[name] if name != NET else column, answer.value
            )
    if UNIT in mapping.columns:
        found = Clue(wordings.unit_in(" ".join(case.cells(UNIT)[:1])), COLUMNS)
    elif case.told.unit or (answer and "" in headed):
        found = answer
    else:
        stated = {names.factor(column, unit) for unit in headed - {""}}
        if case.is_saved or case.known["kind"].how == ANSWER:
            stated = {abs(scale) for scale in scaled.values()} or stated
        is_agreed = said.value == mapping.said.get("unit") or (
            said.how in (TAB, FILE_NAME) and stated
        )
        differs = said.value == UNCLEAR or stated - {names.factor(column, said.value)}
        if said and differs and not is_agreed and not (said.value == UNCLEAR and "" not in headed):
            cause = f"{said.how} gives a unit that is unclear, or is not that of its columns."
            case.ask("unit", f"{cause} Say which is right (--unit), or correct the file.")
            return
        found = (
            Clue(min(headed), HEADINGS)
            if "" not in headed
            else said
            if said.value != UNCLEAR
            else NOTHING
        )
        if (
            found.how not in ("", HEADINGS)
            and names.factor(column, found.value) != 1
            and not scaled
        ):
            case.faults.remark(f"its values were read as {found.value}, from {found.how}.")
        if scaled and not found:
            found = Clue(f"{column.unit} × {next(iter(scaled.values())):g}", SAVED)
    mapping.unit = found.value if found.how != SAVED else ""
    case.known["unit"] = found or Clue(column.unit, "")


def fill_sign(case: Case) -> None:
    sign_in = partial(wordings.sign_in, of_meter=case.table.kind == "meter")
    said = case.caption.stated(sign_in, in_names=False)
    answer = case.answer("sign")
    is_mapped = any(scale < 0 for scale in case.mapping.scales.values())
    is_two_way = {"injection_mwh", "withdrawal_mwh"} <= set(case.mapping.columns)
    if NET in case.mapping.fields and not is_mapped:
        case.known["net"] = Clue("Negative values are withdrawals", "")
    if answer:
        case.known["sign"] = answer
    elif said and not is_mapped and not is_two_way and not case.table.public:
        case.known["sign"] = said
        case.faults.remark(f"its signs were reversed, as {said.how} says that they are not ours.")
    case.mapping.reverse_sign |= case.known.get("sign", NOTHING).value == "reversed"
