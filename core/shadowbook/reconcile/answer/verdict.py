"""The answer, in a sentence or two. Its dollars are those of the findings."""

import pandas as pd

from shadowbook.model.money import money
from shadowbook.model.words import count, listed
from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.answer.totals import Totals


def _not_computed(rows: pd.DataFrame, totals: Totals) -> str:
    charges = rows["charge"][rows["status"] == status.INCOMPLETE].nunique()
    billed = f" ({money(totals.not_computable)} billed)" * bool(totals.not_computable)
    return f"Lines of {count(charges, 'charge')} could not be computed{billed}." * bool(charges)


def _differing(claims: pd.DataFrame, totals: Totals) -> str:
    leaning = int((claims["cause"] == status.LEANING).sum())
    ways = [
        f"differs on {count(len(claims) - leaning, 'line')}" * (len(claims) > leaning),
        f"leans one way on {count(leaning, 'line')}" * bool(leaning),
    ]
    sides = [(totals.underpaid, "too little"), (totals.overpaid, "too much")]
    paid = listed(f"{money(cents)} {words}" for cents, words in sides if cents)
    effect = f": it pays {paid}" if paid else ", with no net effect"
    return f"The invoice {listed(filter(None, ways))}{effect}."


def _agreeing(rows: pd.DataFrame, totals: Totals) -> str:
    if not totals.checked and totals.as_billed:
        return f"Nothing could be checked: all {money(totals.as_billed)} is taken as billed."
    rest = f" Another {money(totals.as_billed)} is taken as billed." * bool(totals.as_billed)
    if (rows["status"] == status.WITHIN_RANGE).any():
        exact, ranged = money(totals.exact), money(totals.within_range)
        return f"Nothing differs: {exact} matches exactly, and {ranged} is within range.{rest}"
    return f"The invoice matches on all {money(totals.checked)} that we can check.{rest}"


def estimate_in_words(rows: pd.DataFrame, totals: Totals) -> str:
    """For a period with no statement."""
    said = f"No statement yet. Our estimate is {money(totals.shadow)}."
    return f"{said} {_not_computed(rows, totals)}".strip()


def verdict_in_words(rows: pd.DataFrame, totals: Totals, *, clean: bool, unmapped: bool) -> str:
    wrong = rows[rows["status"].isin(status.DIFFERENCES)]
    claims = wrong[wrong["cause"] != status.MISSING_EVENT]
    if len(claims):
        parts = [_differing(claims, totals)]
    elif clean:
        parts = [_agreeing(rows, totals)]
    else:
        nothing = "Nothing differs so far" if totals.checked else "Nothing could be checked yet"
        parts = [f"{nothing}{', but' if totals.checked else ':'} the check is incomplete."]
    if waiting := len(wrong) - len(claims):
        size = money(abs(totals.awaiting_event))
        parts.append(f"Events not on file would explain a net {size} on {count(waiting, 'line')}.")
    parts.append(_not_computed(rows, totals))
    if totals.awaited:
        parts.append(f"About {money(totals.awaited)} is not invoiced yet.")
    dropped = set(claims["charge"][claims["status"] == status.NOT_BILLED])
    if unmapped and dropped - set(rows["charge"][rows["billed"].notna()]):
        parts.append("Map its labels first: they may stand for the charges that seem not billed.")
    return " ".join(filter(None, parts))
