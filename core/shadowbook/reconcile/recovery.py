"""Lines that once differed and have since been put right, at whatever grain."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Flags
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.words import fold
from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.statement import KEY, period_texts, with_ends

#: A line as it was when it differed: KEY, `shadow`, `billed` and `claim`.
Claim = dict[Any, Any]


def line_keys(rows: pd.DataFrame) -> list[str]:
    """A state is kept for each line, so that it survives when new data regroups the findings."""
    periods = period_texts(rows.drop(columns="whole", errors="ignore"))
    each = zip(rows["resource"], rows["charge"], periods, strict=True)
    return [f"{fold(owner)}|{charge}|{period}" for owner, charge, period in each]


def _beyond_range(rows: pd.DataFrame, billed: "pd.Series[float]") -> "pd.Series[float]":
    """The least that is owed on these billed amounts."""
    low, high = (rows.get(end, rows["shadow"]).fillna(rows["shadow"]) for end in ("low", "high"))
    # Lines that lean one way are wrong together, although each lies inside its range.
    leans = rows.get("cause", "") == status.LEANING
    return billed.clip(low, high).mask(np.broadcast_to(leans, len(rows)), rows["shadow"]) - billed


def kept_rows(rows: pd.DataFrame) -> list[Claim]:
    """What is remembered of each line when the analyst gives it a state."""
    claim = _beyond_range(rows, rows["billed"].fillna(0))
    kept = with_ends(rows)[[*KEY, "shadow", "billed"]].assign(claim=claim)
    return kept.fillna(0).to_dict("records")


def as_claim(kept: dict[str, Any]) -> Claim:
    """Older books kept a line with neither its end nor its claim."""
    end = Span.around(kept["start"], Grain(kept["grain"])).end
    return {"end": end, "claim": kept["shadow"] - kept["billed"], **kept}


class _Places:
    """Finds the lines that share some resource, charge and time with a claim."""

    def __init__(self, lines: pd.DataFrame) -> None:
        lines = with_ends(lines)
        self._start, self._end = lines["start"].to_numpy(), lines["end"].to_numpy()
        self._owner, self._owners = pd.factorize(lines["resource"])
        self._charge, self._charges = pd.factorize(lines["charge"])
        self._alike: dict[tuple[str, str], Flags] = {}

    def touching(self, claim: Claim) -> Flags:
        owner, charge = key = claim["resource"], claim["charge"]
        if key not in self._alike:
            names = set(charge.split("+"))
            charges = [not names.isdisjoint(text.split("+")) for text in self._charges]
            owners = [not (owner and name) or fold(name) == fold(owner) for name in self._owners]
            self._alike[key] = (
                np.array(charges, bool)[self._charge] & np.array(owners, bool)[self._owner]
            )
        return np.asarray(
            self._alike[key] & (self._start < claim["end"]) & (self._end > claim["start"])
        )


class Outcomes:
    """What has become of claims, in a check of their month."""

    def __init__(self, check: Check) -> None:
        self._check, self._rows = check, with_ends(check.rows)
        self._billed = self._rows["billed"].fillna(0).to_numpy()
        self._agrees = self._rows["status"].isin(status.AGREEING).to_numpy()
        self._matches = (self._rows["status"] == status.MATCH).to_numpy()

    @cached_property
    def _at(self) -> dict[tuple[Any, ...], int]:
        rows = self._rows
        keys = zip(map(fold, rows["resource"]), *(rows[name] for name in KEY[1:]), strict=True)
        return {key: n for n, key in enumerate(keys)}

    @cached_property
    def _places(self) -> tuple[_Places, _Places]:
        return _Places(self._rows), _Places(self._check.lines)

    def of(self, claim: Claim) -> tuple[float, bool]:
        """The cents that NYISO has since paid on it, and whether it now agrees with us."""
        if self._check.version is None:
            return 0, False
        at = self._at.get((fold(claim["resource"]), *(claim[name] for name in KEY[1:])))
        if at is not None:
            is_invoiced = self._rows["status"].iloc[at] != status.ESTIMATE
            return (self._billed[at] - claim["billed"]) * is_invoiced, bool(self._agrees[at])
        # At another grain the payment cannot be seen. It was made if NYISO now agrees to the
        # cent, and our own figure has not moved to meet it.
        rows, lines = (places.touching(claim) for places in self._places)
        if not self._matches[rows].all() or (claim["shadow"] and not rows.any()):
            return 0, False
        ours = self._check.lines["cents"].to_numpy()[lines].sum()
        is_unmoved = abs(ours - claim["shadow"]) <= self._check.tolerance
        return (claim["shadow"] - claim["billed"]) * is_unmoved, True


def _before_adjustments(check: Check) -> list[Claim]:
    """The lines that differed as they were first billed."""
    rows = check.having(*status.DIFFERENCES, *status.AGREEING)
    first = rows["billed"].fillna(0) - rows.get("adjusted", 0)
    differed = _beyond_range(rows, first).abs() > check.tolerance
    return kept_rows(rows.assign(billed=first)[differed])


def _claims(check: Check, earlier: list[Check], tracking: dict[str, Any]) -> list[Claim]:
    """Each once, as it first stood."""
    found: list[Claim] = []
    tracked = [as_claim(entry["row"]) for entry in tracking.values()]
    for claims in (*map(_before_adjustments, earlier), tracked, _before_adjustments(check)):
        known = _Places(pd.DataFrame(found, columns=KEY))
        found += [
            claim
            for claim in claims
            if check.span.start <= claim["start"] < claim["end"] <= check.span.end
            and not (found and known.touching(claim).any())
        ]
    return found


def _payments(check: Check, earlier: list[Check], tracking: dict[str, Any]) -> pd.DataFrame:
    """Each claim on which something has been paid, with `at_stake` and whether it `agrees`."""
    is_adjusted = "adjusted" in check.rows and check.rows["adjusted"].any()
    paid, outcomes = [], Outcomes(check)
    for claim in _claims(check, earlier, tracking) if earlier or tracking or is_adjusted else ():
        cents, agrees = outcomes.of(claim)
        if abs(cents) > check.tolerance and (agrees or 0 < cents / (claim["claim"] or np.inf) < 1):
            billed = claim["billed"] + cents
            paid.append(claim | {"at_stake": cents, "agrees": agrees, "billed": billed})
    return pd.DataFrame(paid, columns=[*KEY, "billed", "at_stake", "agrees"])


def recovered_cents(check: Check, earlier: list[Check], tracking: dict[str, Any]) -> int:
    """Part payments count too."""
    return int(_payments(check, earlier, tracking)["at_stake"].sum())


def recovered_lines(check: Check, earlier: list[Check], tracking: dict[str, Any]) -> pd.DataFrame:
    """Lines that differed in an earlier version, before an adjustment, or when they were tracked,
    and now agree.
    """
    paid = _payments(check, earlier, tracking)
    paid = paid[paid["agrees"].astype(bool)].drop(columns="agrees")
    if not len(paid):
        return check.rows.iloc[:0]
    now = with_ends(check.rows).drop(columns="billed").drop_duplicates(KEY)
    rows = paid.merge(now, "left", KEY)
    blanks = {name: "" for name in now if pd.api.types.is_string_dtype(now[name])}
    amounts = {name: rows["billed"] for name in ("shadow", "low", "high") if name in now}
    return rows.fillna(blanks | amounts | {"difference": 0}).assign(
        status=status.MATCH, cause="", detail="", note="", is_remainder=False
    )
