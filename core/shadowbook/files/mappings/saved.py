"""Which saved mapping a sheet takes: one with its headings, that agrees with what it says."""

import re
from copy import deepcopy

from shadowbook.files.clues.caption import TITLE, Caption, lasting
from shadowbook.files.clues.wordings import OTHER, UNCLEAR, hours_in, is_real_time, market_in, plain
from shadowbook.files.containers.sheets import Sheet
from shadowbook.files.faults import refusal
from shadowbook.files.mappings.mapping import NET, Answers, Mapping, signature
from shadowbook.files.mappings.prices import PRICE_KINDS
from shadowbook.model.words import fold, listed, slug

#: Hourly figures for a resource, which look alike whatever they are.
_ALIKE = {"meter", "schedules"}
_ENERGY = (NET, "injection_mwh", "energy_mw")
_SAYS_NOTHING = re.compile(r"(hourly|total)?(val(ue)?|energy|quantity|qty|volume|data)?([km]wh?)?")


def said_by(caption: Caption) -> dict[str, str]:
    """What is kept with a mapping, to tell its own files from others with the same headings."""
    return {
        "kind": caption.kinds.value,
        "market": caption.find(market_in).value,
        "unit": caption.unit.value,
        "zone": caption.zone.value,
        "hours": caption.stated(hours_in, in_names=False).value,
        "stem": caption.stem,
        "title": lasting(caption.title),
    }


def _is_anonymous(mapping: Mapping) -> bool:
    """Whether its headings could as well be those of another kind of file."""
    if mapping.shape in ("hour_columns", "day_columns", "resource_columns"):
        return True
    values = [slug(mapping.columns[field]) for field in _ENERGY if field in mapping.columns]
    return any(map(_SAYS_NOTHING.fullmatch, values))


def _of_actuals(text: str) -> str:
    return "meter" if re.search(r"\b(actuals?|net (output|generation))\b", plain(text)) else ""


def _of_real_time(text: str) -> str:
    return OTHER if is_real_time(text) else ""


def _contradicts(mapping: Mapping, caption: Caption, said: dict[str, str]) -> bool:
    if mapping.kind in PRICE_KINDS:
        return said["market"] not in ("", UNCLEAR, mapping.kind[:2], mapping.said.get("market"))
    kinds = set(said["kind"].split())
    if mapping.said and mapping.said["kind"] == said["kind"] and OTHER not in kinds:
        return False
    if not kinds and not mapping.said and mapping.kind == "schedules" and _is_anonymous(mapping):
        return bool(caption.find(_of_actuals))
    if mapping.kind not in kinds and kinds & _ALIKE:
        return mapping.kind in _ALIKE or _is_anonymous(mapping)
    if not _is_anonymous(mapping):
        return False
    if mapping.said and OTHER in kinds:
        return said["title"] != mapping.said["title"]
    # A title such as "Regulation schedule" or "LBMP" is not of plain energy.
    is_energy = mapping.value_field in _ENERGY or mapping.shape == "rows"
    is_named = (mapping.value_field or "energy").partition("_")[0] in plain(caption.title)
    # A name such as "Prices and awards" may be no more than a habit.
    is_meant = (
        caption.kinds.how == TITLE or mapping.kind not in kinds or caption.find(_of_real_time)
    )
    return OTHER in kinds and is_energy and not is_named and bool(is_meant)


def _is_vouched_for(mapping: Mapping, said: dict[str, str]) -> bool:
    """Whether the sheet is known to be this mapping's, and not only not known to be another's."""
    if mapping.kind in said["kind"].split() and OTHER not in said["kind"]:
        return True
    if mapping.kind in PRICE_KINDS:
        return said["market"] == mapping.kind[:2]
    return bool(mapping.said) and all(mapping.said[key] == said[key] for key in ("kind", "stem"))


def saved_mapping(
    sheet: Sheet, header: int, answers: Answers, alike: list[Mapping]
) -> Mapping | None:
    """`alike` are those with the sheet's headings. In doubt it asks, by raising Refused."""
    told = answers.correction(sheet.key)
    wanted = told.mapping or answers.otherwise.mapping
    if isinstance(wanted, str) and (named := [m for m in alike if fold(m.title) == fold(wanted)]):
        return deepcopy(named[0])
    if told.kind:
        return deepcopy(next((mapping for mapping in alike if mapping.kind == told.kind), None))
    caption = Caption(sheet, header, answers.resources if any(map(_is_anonymous, alike)) else tuple)
    said = said_by(caption)
    fits = [mapping for mapping in alike if not _contradicts(mapping, caption, said)]
    sure = [mapping for mapping in fits if _is_vouched_for(mapping, said)]
    same = [m for m in sure if all(m.said.get(key) == said[key] for key in ("unit", "zone"))]
    kind = [mapping for mapping in fits if mapping.kind == answers.otherwise.kind]
    for found in (sure, same, [] if sure else kind):
        if len(found) == 1:
            return deepcopy(found[0])
    if len(fits) == 1 and not (fits[0].said and _is_anonymous(fits[0])):
        return deepcopy(fits[0])
    if not fits or (answers.otherwise.kind and not kind):
        return None
    choices = listed((f'"{mapping.title}"' for mapping in sure or fits), "or")
    cause = (
        f"it has the headings of the saved mapping {choices}, but does not say that it is such a "
        "file. Choose a mapping (--mapping), or say what it holds (--kind)."
    )
    raise refusal(sheet.name, cause, "saved")


def with_headings(mappings: tuple[Mapping, ...], row: list[str]) -> list[Mapping]:
    own = signature(row) if mappings else ""
    return [mapping for mapping in mappings if signature(mapping.headings) == own]
