"""Differences with one cause make one finding, which the analyst follows until it is paid."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from shadowbook.model.market_time import Grain, spoken
from shadowbook.model.money import money
from shadowbook.model.words import count, listed, sentence
from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.causes import AMBIGUOUS, UNEXPLAINED
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.recovery import line_keys, recovered_lines
from shadowbook.reconcile.scenarios import reading_in_words
from shadowbook.rules.catalogue import title_of
from shadowbook.settlement.settled import ESTIMATED

STATES = ("open", "accepted", "disputed", "resolved")
RECOVERED = "recovered"
#: These bear on several charges at once, so their findings are not split by charge.
_ACROSS_CHARGES = ("meter_not_applied", "other_reading", "earlier_version")


@dataclass(frozen=True, eq=False)
class Finding:
    cause: str
    #: One of STATES, or "recovered".
    state: str
    note: str
    #: Its rows of the check.
    rows: pd.DataFrame
    #: What NYISO should have paid beyond what it did; for a recovered finding, what it since has.
    cents: int

    @property
    def resources(self) -> str:
        names = self.rows["resource"].unique()
        return count(len(names), "resource") if len(names) > 1 else names[0] or "All resources"

    @property
    def charges(self) -> str:
        return listed(map(title_of, self.rows["charge"].unique()), most=3)

    @property
    def detail(self) -> str:
        return str(self.rows["detail"].iloc[0])

    @property
    def when(self) -> str:
        first = self.rows.iloc[int(self.rows["start"].argmin())]
        start = spoken(int(first["start"]), Grain(first["grain"]))
        return start if len(self.rows) == 1 else f"{count(len(self.rows), 'line')} from {start}"

    @property
    def why(self) -> str:
        first, one = self.rows.iloc[0], len(self.rows) == 1
        if self.state == RECOVERED:
            return "the statement now agrees with us"
        if self.cause in ("quantity", "price"):
            return self.detail if one else f"the statement's {self.cause} is not ours"
        if one and self.detail.startswith(AMBIGUOUS):
            return self.detail
        if first["is_remainder"]:
            return "the total does not tie to its own detailed lines"
        return {
            "meter_not_applied": "NYISO used telemetry, not the revenue meter",
            "other_reading": f"NYISO's amount follows from {reading_in_words(self.detail)}",
            "hour_shift": f"each line has the amount of {self.detail}",
            "sign": "the sign is reversed",
            "earlier_version": f"NYISO used {self.detail}",
            "unexplained": "no usual cause explains it"
            + (f"; {self.detail}" if one and self.detail else ""),
            "": "the statement has no such line"
            if first["status"] == status.NOT_BILLED
            else "we expect no such line",
        }[self.cause]

    @property
    def sentence(self) -> str:
        size = money(abs(self.cents))
        if self.state == RECOVERED:
            effect = f"{size} {'recovered' if self.cents > 0 else 'taken back'}"
        else:
            effect = (
                f"{size} {'underpaid' if self.cents > 0 else 'overpaid'}"
                if self.cents
                else "no net effect"
            )
        return (
            f"{self.resources}, {self.charges}: {effect} ({self.when}). {sentence(self.why)}"
            + " Our figure rests on an estimate."
            * bool(self.rows["note"].str.startswith(ESTIMATED).any())
        )


def _grouped(rows: pd.DataFrame, keys: list[str]) -> list[Finding]:
    return [
        Finding(
            group["cause"].iloc[0],
            group["state"].iloc[0],
            "\n".join(filter(None, group["user_note"].unique())),
            group,
            int(group["at_stake"].sum()),
        )
        for _, group in rows.groupby(keys, sort=False)
    ]


def _state(entry: dict[str, Any], difference: float) -> str:
    """What was accepted or resolved opens again if its amount has since changed."""
    state: str = entry.get("state", STATES[0])
    moved = abs(entry.get("difference", difference) - difference) > 1
    return STATES[0] if moved and state != "disputed" else state


def _tracked(rows: pd.DataFrame, tracking: dict[str, Any]) -> pd.DataFrame:
    entries = [tracking.get(key, {}) for key in line_keys(rows)]
    return rows.assign(
        state=[*map(_state, entries, rows["difference"])],
        user_note=[entry.get("note", "") for entry in entries],
    )


def findings_of(check: Check, earlier: list[Check], tracking: dict[str, Any]) -> list[Finding]:
    """Largest first, with those that have been recovered last."""
    wrong = _tracked(check.having(*status.DIFFERENCES), tracking)
    across = wrong["cause"].isin(_ACROSS_CHARGES)
    wrong = wrong.assign(
        at_stake=wrong["difference"],
        # A reading of a rule is the same question whichever resource it shows in.
        whose=wrong["resource"].where(wrong["cause"] != "other_reading", ""),
        by=wrong["detail"].where(across, wrong["charge"]),
        kind=wrong["status"].where(wrong["cause"] == "", ""),
        shift=wrong["detail"].where(wrong["cause"] == "hour_shift", ""),
        # Nothing says that these share a cause, so they must not cancel out.
        owed=(wrong["difference"] > 0) & (wrong["cause"] == UNEXPLAINED),
    )
    keys = ["whose", "cause", "by", "kind", "shift", "owed", "state", "is_remainder"]
    found = _grouped(wrong, keys)
    recovered = recovered_lines(check, earlier, tracking)
    if len(recovered):
        found += _grouped(
            _tracked(recovered, tracking).assign(state=RECOVERED), ["resource", "charge"]
        )
    return sorted(found, key=lambda finding: (finding.state == RECOVERED, -abs(finding.cents)))
