"""A claim's reason and its ask, as NYISO's staff would put them. None names our own settings."""

import re

from shadowbook.model.money import money
from shadowbook.model.parameters import Standing
from shadowbook.model.words import listed, sentence
from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.scenarios import reading_of
from shadowbook.reports.disputes.claims import Claim, charges_in, cited

#: For each reading that NYISO seems to have taken: what it did, and what we did.
_READINGS = {
    ("deviation_basis", "beyond_limit"): (
        "only the MW beyond the tolerance are charged",
        "the whole difference from the base point",
    ),
    ("deviation_basis", "whole"): (
        "the whole difference from the base point is charged",
        "only the MW beyond the tolerance",
    ),
    ("performance_charges", "on"): ("the performance charges are in force", "them as suspended"),
    ("performance_charges", "off"): ("the performance charges are suspended", "them as in force"),
    ("pickup_ratio", "on"): ("the reserve pickup ratio is applied", "no such ratio"),
    ("pickup_ratio", "off"): ("no reserve pickup ratio is applied", "that ratio"),
}
_SEND_INPUTS = "send us the billing determinants that you used"
_NARROWED = re.compile(r"It narrows down to (.+), as if that were (.+)\.")


def _reading(claim: Claim) -> tuple[str, str]:
    sections = listed(dict.fromkeys(map(cited, charges_in(claim.rows))), most=2)
    theirs, ours = _READINGS.get(reading_of(claim.finding.detail), ("", ""))
    if not theirs:
        why = f"The billed amounts follow from another reading of {sections} than ours."
    else:
        why = f"The billed amounts follow if {theirs}; we have taken {ours}."
    return why, "confirm which reading applies, and if it is ours, resettle these lines"


def _superseded(claim: Claim) -> tuple[str, str]:
    """Our file's name means nothing to NYISO."""
    data = re.sub(r" from before .*", "", claim.finding.detail).replace("meter", "meter data")
    why = f"The billed amounts follow from {data} before correction."
    return why, "resettle these lines on the corrected data"


def _figures(claim: Claim, what: str) -> str:
    detail = re.sub(r" \([^)]*\)", "", claim.finding.detail)
    if claim.rows["detail"].nunique() == 1 and detail.startswith("billed at"):
        return f"It was {detail}."
    return f"The {what} on the statement is not the one in our records."


def _inputs(claim: Claim) -> str:
    """Those of which NYISO's record is not ours, without the dollars that each accounts for."""
    named = (re.sub(r".*record of the | \([^)]*\)", "", text) for text in claim.rows["detail"])
    return listed(dict.fromkeys(name for text in named for name in re.split(", | and ", text)))


def _narrowed(claim: Claim) -> tuple[str, str]:
    """The days, hours or resources to which its longer lines come down, and what befell them.

    Both are blank unless every line does.
    """
    parts = [_NARROWED.fullmatch(text) for text in claim.rows["narrowed"].fillna("")]
    if not all(parts):
        return "", ""
    places, fates = (dict.fromkeys(part[n] for part in parts if part) for n in (1, 2))
    return listed(places, most=4), listed(fates, "or")


def _reason_and_ask(claim: Claim) -> tuple[str, str]:
    finding = claim.finding
    if claim.rows["is_remainder"].all():
        return "The total is not the sum of its own detailed lines.", "correct the total"
    place, fate = _narrowed(claim)
    match finding.cause:
        case "" | "unexplained" | "sign" if place:
            why = f"The total is as if the amount for {place} were {fate}."
            return why, f"correct it, or {_SEND_INPUTS}"
        case "meter_not_applied":
            why = "The billed amounts follow from telemetry, and not from the revenue meter."
            return why, "resettle these hours on the revenue meter data (ASM 5.3.1)"
        case "other_reading":
            return _reading(claim)
        case "earlier_version":
            return _superseded(claim)
        case "hour_shift":
            return f"Each hour carries the amount of {finding.detail}.", "rebill these hours"
        case "sign":
            return "The amount is billed with its sign reversed.", "correct the sign"
        case "price":
            return _figures(claim, "price"), "resettle these lines at the posted price"
        case "quantity":
            return _figures(claim, "quantity"), f"correct it, or {_SEND_INPUTS}"
        case status.LEANING:
            return sentence(finding.detail), f"check the meter data and prices, or {_SEND_INPUTS}"
        case "small":
            return "These are several small differences.", f"correct them, or {_SEND_INPUTS}"
        case "nyiso_input":
            theirs = f"NYISO's record of the {_inputs(claim)}"
            why = f"The billed amounts follow from {theirs}, which is not ours."
            return why, "review that record against the source rows attached, and resettle"
    if (claim.rows["status"] == status.NOT_BILLED).all():
        return "The statement omits this.", "add it, or tell us why it does not apply"
    if (claim.rows["status"] == status.NOT_EXPECTED).all():
        return "Our records show no basis for this.", f"remove it, or {_SEND_INPUTS}"
    return (
        "The billed amount is not the one that our records give.",
        f"correct it, or {_SEND_INPUTS}",
    )


def _question(claim: Claim) -> str:
    cents = claim.finding.cents
    gap = f"{money(abs(cents))} {'below' if cents > 0 else 'above'} our estimate"
    return (
        f"The billed amount is {gap}, but our own data cannot show that it is wrong. "
        f"We claim no amount yet. Please {_SEND_INPUTS}."
    )


def words_for(claim: Claim) -> str:
    if claim.is_question:
        return _question(claim)
    why, ask = _reason_and_ask(claim)
    if (place := _narrowed(claim)[0]) and place not in why:
        why = f"The difference lies in {place}. {why}"
    least = " The difference shown is the least that our data allows." * claim.is_ranged
    is_unchecked = any(c.standing == Standing.RECONSTRUCTED for c in charges_in(claim.rows))
    rule = " Our figure follows the rule as we understand it." * is_unchecked
    return f"{why}{rule}{least} Please {ask}."
