"""Differences with one cause make one finding, which the analyst follows until it is paid."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from shadowbook.model.market_time import Grain, Span, iso, spoken
from shadowbook.model.money import money
from shadowbook.model.words import count, fold, listed, sentence
from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.causes import AMBIGUOUS, UNEXPLAINED
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.scenarios import reading_in_words
from shadowbook.rules.catalogue import title_of
from shadowbook.settlement.settled import ESTIMATED

STATES = ("open", "accepted", "disputed", "resolved")
RECOVERED = "recovered"
#: These bear on several charges at once, so their findings are not split by charge.
_ACROSS_CHARGES = ("meter_not_applied", "other_reading", "earlier_version")


def line_keys(rows: pd.DataFrame) -> list[str]:
    """A state is kept for each line, so that it survives when new data regroups the findings."""
    each = zip(rows["resource"], rows["charge"], rows["start"], rows["grain"], strict=True)
    return [
        f"{fold(owner)}|{charge}|{iso(start, Grain(grain))}" for owner, charge, start, grain in each
    ]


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


def _is_folded_into_a_doubt(row: dict[str, Any], doubts: pd.DataFrame) -> bool:
    """Whether a line that has left the statement is now part of a wider one that does not match."""
    for wider in doubts[doubts["resource"].isin(["", row["resource"]])].to_dict("records"):
        period = Span.around(wider["start"], Grain(max(wider["grain"], row["grain"])))
        shares_a_charge = set(row["charge"].split("+")) & set(wider["charge"].split("+"))
        if shares_a_charge and period.start <= row["start"] < period.end:
            return True
    return False


def _tracked(rows: pd.DataFrame, tracking: dict[str, Any]) -> pd.DataFrame:
    entries = [tracking.get(key, {}) for key in line_keys(rows)]
    return rows.assign(
        state=[*map(_state, entries, rows["difference"])],
        user_note=[entry.get("note", "") for entry in entries],
    )


def _recovered(check: Check, earlier: list[Check], tracking: dict[str, Any]) -> pd.DataFrame:
    """Lines that differed in an earlier version, or when they were tracked, and now agree."""
    if not (earlier or tracking):
        return check.rows.iloc[:0]
    was = {key: entry["row"] for key, entry in tracking.items()}
    for version in reversed(earlier):
        wrong = version.having(*status.DIFFERENCES)
        was |= dict(zip(line_keys(wrong), kept_rows(wrong), strict=True))
    starts = {
        row["start"] for row in was.values() if check.span.start <= row["start"] < check.span.end
    }
    near = check.rows[check.rows["start"].isin(starts)]
    now = dict(zip(line_keys(near), near.to_dict("records"), strict=True))
    found, doubts = [], check.having(*status.DIFFERENCES, status.INCOMPLETE)
    for key, row in was.items():
        # A line that we never expected is put right by being left out.
        gone = {**row, "status": status.MATCH, "billed": 0.0, "shadow": 0.0, "difference": 0.0}
        current = now.get(key)
        if current is None and row["start"] in starts and not row["shadow"]:
            current = None if _is_folded_into_a_doubt(row, doubts) else gone
        if current and current["status"] == status.MATCH:
            paid = (current["billed"] if current["billed"] == current["billed"] else 0) - row[
                "billed"
            ]
            if abs(paid) > check.tolerance:
                found.append(
                    {
                        **current,
                        "at_stake": paid,
                        "cause": "",
                        "detail": "",
                        "note": "",
                        "is_remainder": False,
                    }
                )
    return pd.DataFrame(found) if found else check.rows.iloc[:0]


def kept_rows(rows: pd.DataFrame) -> list[dict[Any, Any]]:
    """What is remembered of each line when the analyst gives it a state."""
    return (
        rows[["resource", "charge", "grain", "start", "shadow", "billed"]]
        .fillna(0)
        .to_dict("records")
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
    recovered = _recovered(check, earlier, tracking)
    if len(recovered):
        found += _grouped(
            _tracked(recovered, tracking).assign(state=RECOVERED), ["resource", "charge"]
        )
    return sorted(found, key=lambda finding: (finding.state == RECOVERED, -abs(finding.cents)))
