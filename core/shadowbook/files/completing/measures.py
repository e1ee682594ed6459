"""The unit and the sign of a sheet's values."""

from functools import partial

from shadowbook.files import headings as names
from shadowbook.files.cells.quantities import SIGNED
from shadowbook.files.clues import wordings
from shadowbook.files.clues.caption import ASIDE, FILE_NAME, NOTHING, TAB, TITLE, Clue
from shadowbook.files.clues.wordings import OTHER, UNCLEAR
from shadowbook.files.completing.case import ANSWER, COLUMNS, HEADINGS, SAVED, Case
from shadowbook.files.mappings.mapping import (
    NET,
    UNIT,
)
from shadowbook.files.mappings.unfolding import value_headings
from shadowbook.model.columns import Column
from shadowbook.model.tables.operations import METER


def _columns(case: Case) -> list[tuple[Column, str]]:
    """Each column of numbers that is given, with each heading that it stands under."""
    mapping = case.mapping
    across = value_headings(mapping) or [""]
    return [
        (case.table["injection_mwh" if name == NET else name], heading)
        for name in sorted(mapping.fields - set(mapping.constants))
        if (name == NET or name in case.table)
        and not (name == "injection_mwh" and NET in mapping.fields)
        for heading in (across if name == mapping.value_field else [mapping.columns.get(name, "")])
    ]


def _real_time_schedule(text: str) -> str:
    return OTHER if wordings.is_real_time(text) and "schedules" in wordings.kinds_in(text) else ""


def check_quantity(case: Case) -> None:
    """A heading that fits may still be qualified, as in `Generation (forecast)`."""
    if case.known["kind"].how in (ANSWER, SAVED) or case.otherwise.kind == case.table.kind:
        return
    energy = (case.mapping.columns.get(name, "") for name in (NET, "injection_mwh", "energy_mw"))
    for heading in (h for h in energy if h and not names.strange_unit(METER["injection_mwh"], h)):
        bracket = names.split_unit(heading)[1]
        is_signed = wordings.sign_in(bracket, of_meter=True)
        is_other = OTHER in wordings.kinds_in(bracket) and not is_signed
        is_later = case.table.kind == "schedules" and (
            wordings.is_real_time(bracket) or case.caption.find(_real_time_schedule, in_names=False)
        )
        if is_other or is_later:
            cause = f"its {heading} is said to be something other than {case.table.title}."
            case.ask("kind", f"{cause} If it is that after all, say so (--kind {case.table.kind}).")


def _fill_money(case: Case, columns: list[tuple[Column, str]]) -> None:
    mapping, said = case.mapping, case.caption.stated(wordings.price_unit_in, in_names=False)
    multiple = case.caption.stated(wordings.multiple_in, in_names=False)
    if multiple and not mapping.scales:
        case.ask("mapping", f"{multiple.how} says '{multiple.value}'. Give whole US dollars.")
    mapping.price_unit = said.value.strip(UNCLEAR)
    for column, heading in columns:
        if said and names.is_price(column) and column.name not in mapping.scales:
            own = names.stated_unit(column, heading)
            differs = own and names.factor(column, own) != names.factor(column, said.value)
            if not own if said.value == UNCLEAR else differs and said.how == TITLE:
                cause = f"{said.how} gives a unit of price that is unclear, or is not its columns'."
                case.ask("mapping", f"{cause} Correct it, or map the file.")


def fill_units(case: Case) -> None:
    mapping, columns = case.mapping, _columns(case)
    if any(c.unit.startswith("$") for c, _ in columns):
        _fill_money(case, columns)
    powers = [(column, heading) for column, heading in columns if names.is_power(column)]
    if not powers:
        return
    column, headed = powers[0][0], {names.unit_of(heading) for _, heading in powers}
    said, answer = case.caption.unit, case.answer("unit")
    if mapping.value_field:
        corner = mapping.columns.get(case.table.time or "", "")
        said = said or Clue(names.unit_of(corner), HEADINGS)
    scale = case.caption.stated(wordings.scale_in, in_names=False)
    if scale and "" in headed and not (answer or mapping.scales or case.table.kind == "statement"):
        case.ask("unit", f"{scale.how} says '{scale.value}'. Say what the values are in (--unit).")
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
            said.how in (TAB, FILE_NAME, ASIDE) and stated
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
    of_meter = case.table.kind == "meter"
    brackets = (names.split_unit(case.mapping.columns.get(name, ""))[1] for name in SIGNED)
    signs = [wordings.sign_in_heading(text, of_meter=of_meter) for text in brackets if text]
    said = Clue(max(signs, default=""), HEADINGS) or case.caption.stated(
        partial(wordings.sign_in, of_meter=of_meter), in_names=False
    )
    answer = case.answer("sign")
    is_mapped = any(scale < 0 for scale in case.mapping.scales.values())
    is_two_way = {"injection_mwh", "withdrawal_mwh"} <= set(case.mapping.columns)
    if NET in case.mapping.fields and not is_mapped:
        case.known["net"] = Clue("Negative values are withdrawals", "")
    if answer:
        case.known["sign"] = answer
    elif said and not is_mapped and not is_two_way and not case.table.public:
        case.known["sign"] = said
        case.faults.remark(f"its signs were reversed, going by {said.how}.")
    case.mapping.reverse_sign |= case.known.get("sign", NOTHING).value == "reversed"
