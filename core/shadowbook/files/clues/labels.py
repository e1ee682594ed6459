"""What the usual wordings on an invoice stand for. Suggestions, and not NYISO's definitions."""

import re
from collections.abc import Mapping

from shadowbook.files.clues.wordings import plain

#: Words that never change which charge is meant.
_FILLER = re.compile(
    r"^\d{3,} |\b(nyiso|power supplier|supplier|market|mkt|settlements?|stlmnt|payments?|revenues?"
    r"|credits?|charges?|amount|net|sales|and|the|usd)\b"
)
_MARKETS = {"da": r"dam|da|day ahead", "rt": r"balancing|bal|rt|rtm|real time"}
_ANCILLARY = ("Reserves", "Regulation", "Deviation charges", "Services")
#: A wording, and the charges or groups of charges that it sums. `{}` is each market that is meant.
_WORDINGS = (
    (r"(lbmp )?energy", ("{}_energy",)),
    (r"(10 min(ute)? )?(spin(ning)?|sync(hronized|hronous)?)( reserves?)?", ("{}_spin",)),
    (r"(10 min(ute)? )?non ?(spin(ning)?|sync(h|hronized|hronous)?)( reserves?)?", ("{}_nonsync",)),
    (r"30 min(ute)?( operating)?( reserves?)?", ("{}_reserve30",)),
    (r"(operating )?reserves?", ("{}_spin", "{}_nonsync", "{}_reserve30")),
    (r"reg(ulation)? (capacity|availability)", ("{}_regulation",)),
)
_GUARANTEE = r"(bid production cost( guarantees?)?( bpcg)?|bpcg|make whole|guarantees?)"
_WHOLE = (
    (r"(operating )?reserves?", ("Reserves",)),
    (r"regulation( services?| frequency response( service)?)?", ("Regulation",)),
    (rf"({_MARKETS['da']}) regulation", ("da_regulation",)),
    (r"reg(ulation)? movement", ("regulation_movement",)),
    (r"reg(ulation)? performance", ("regulation_performance",)),
    (r"regulation adjustment|rrap|rrac|rrap rrac", ("regulation_adjustment",)),
    (r"ancillary( services?)?|ancillaries", _ANCILLARY),
    (_GUARANTEE, ("Guarantees",)),
    (rf"({_MARKETS['da']}) {_GUARANTEE}", ("da_bpcg", "da_import_bpcg")),
    (rf"({_MARKETS['rt']}) {_GUARANTEE}", ("rt_bpcg", "event_bpcg", "rt_import_bpcg")),
    (r"((day ahead|dam?) )?margin assurance( damap)?|dam contract balancing", ("damap",)),
    (r"(persistent )?under ?generation( penalty)?", ("undergeneration",)),
    (r"over ?generation( penalty)?", ("overgeneration",)),
    (
        r"voltage support( service)?|vss",
        ("voltage_support", "voltage_forfeit", "voltage_opportunity"),
    ),
    (r"black ?start( service| capability)?", ("black_start", "black_start_forfeit")),
    (r"(oatt |rate |oatt rate )?schedule 1|scheduling system control dispatch", ("schedule_1",)),
    (r"icap|ucap|installed capacity|(icap|capacity) auction", ("Capacity",)),
)


def _meaning(words: str) -> tuple[str, ...]:
    for form, names in _WHOLE:
        if re.fullmatch(form, words):
            return names
    markets = [m for m, form in _MARKETS.items() if re.search(rf"\b({form})\b", words)]
    rest = " ".join(re.sub(rf"\b({'|'.join(_MARKETS.values())})\b", "", words).split())
    for form, names in _WORDINGS:
        if re.fullmatch(form, rest):
            return tuple(name.format(market) for name in names for market in markets or _MARKETS)
    return ()


def usual_charges(label: str, groups: Mapping[str, str]) -> tuple[str, ...]:
    """`groups` gives each charge's group. A label with any word that is not known gives none."""
    meant = _meaning(" ".join(_FILLER.sub("", plain(label)).split()))
    return tuple(name for name, group in groups.items() if name in meant or group in meant)
