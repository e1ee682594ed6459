"""Differences with one cause make one finding, which the analyst follows until it is paid."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from shadowbook.model.money import money
from shadowbook.model.words import count, listed, sentence
from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.answer.grouping import FOLDED
from shadowbook.reconcile.answer.sums import titles_in
from shadowbook.reconcile.causes import AMBIGUOUS, CAUSE_TITLES, UNEXPLAINED
from shadowbook.reconcile.certainty.event_kinds import Suspect, merged
from shadowbook.reconcile.certainty.leaning import leaning_range
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.recovery import line_keys, recovered_lines
from shadowbook.reconcile.scenarios import reading_in_words, reading_of
from shadowbook.reconcile.statement import period_texts
from shadowbook.settlement.settled import ESTIMATED

STATES = ("open", "accepted", "disputed", "resolved")
RECOVERED = "recovered"
#: The cause of the finding into which those under the threshold are folded.
SMALL = "small"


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
        return listed(titles_in(self.rows).values(), most=3)

    @property
    def detail(self) -> str:
        return str(self.rows["detail"].iloc[0])

    @property
    def is_claim(self) -> bool:
        """Whether it can be put to NYISO. One that waits on an event cannot."""
        return self.cause != status.MISSING_EVENT and self.state != RECOVERED

    @property
    def difference(self) -> int | None:
        """Its part in shadow less billed. One that has been recovered has none."""
        return None if self.state == RECOVERED else self.cents

    @property
    def state_title(self) -> str:
        is_waiting = self.cause == status.MISSING_EVENT and self.state == STATES[0]
        return "Set apart" if is_waiting else self.state.capitalize()

    @property
    def cause_title(self) -> str:
        if self.state == RECOVERED:
            return "Since paid"
        return CAUSE_TITLES[self.cause] or status.STATUS_TITLES[self.rows["status"].iloc[0]]

    @property
    def lines(self) -> pd.DataFrame:
        """Its rows, with each one's `period` and charge `title` in words."""
        titles = self.rows["charge"].map(titles_in(self.rows))
        return self.rows.assign(period=period_texts(self.rows, spoken=True), title=titles)

    @property
    def reading(self) -> tuple[str, str, str]:
        """The setting and value that NYISO's amount follows from, and the same in words."""
        return *reading_of(self.detail), reading_in_words(self.detail)

    @property
    def is_denied(self) -> bool:
        """Whether the user has said that no event explains it."""
        return self.state != RECOVERED and bool(self.rows["denied"].any())

    @property
    def at_least(self) -> int:
        """The part of `cents` that lies beyond our range, and so is safe to claim."""
        rows = self.rows
        if self.state == RECOVERED:
            return self.cents
        if self.cause == status.LEANING:
            low, high = leaning_range(rows)
            return int(np.clip(billed := rows["billed"].sum(), low, high) - billed)
        billed = rows["billed"].fillna(0)
        return int((billed.clip(rows["low"], rows["high"]) - billed).sum())

    @property
    def events(self) -> list[Suspect]:
        """The events that are not on file, and would explain it."""
        waiting = self.rows["events"] if self.cause == status.MISSING_EVENT else ()
        return merged(suspect for suspects in waiting for suspect in suspects)

    @property
    def may_hold_events(self) -> bool:
        """Whether events that are not on file would explain it, or a part of it."""
        return self.state != RECOVERED and any(self.rows["events"])

    @property
    def when(self) -> str:
        first = self.rows.iloc[[int(self.rows["start"].argmin())]]
        (start,) = period_texts(first, spoken=True)
        return start if len(self.rows) == 1 else f"{count(len(self.rows), 'line')} from {start}"

    @property
    def why(self) -> str:
        first, one = self.rows.iloc[0], len(self.rows) == 1
        if self.state == RECOVERED:
            return "the statement now agrees with us"
        if self.cause == SMALL:
            return "these findings are each under your threshold"
        if events := self.events:
            more = f", with {count(len(events) - 1, 'more', 'more')} like it," * (len(events) > 1)
            return f"{events[0].words}{more} would explain it, but is not on file"
        if self.cause in ("quantity", "price"):
            return self.detail if one else f"the statement's {self.cause} is not ours"
        if one and self.detail.startswith(AMBIGUOUS):
            return self.detail
        if first["is_remainder"]:
            return "the total does not tie to its own detailed lines"
        if one and self.cause in ("", UNEXPLAINED) and (narrowed := first.get("narrowed")):
            return str(narrowed)
        return {
            "meter_not_applied": "NYISO used telemetry, not the revenue meter",
            "other_reading": f"NYISO's amount follows from {reading_in_words(self.detail)}",
            "hour_shift": f"each line has the amount of {self.detail}",
            "sign": "the sign is reversed",
            "earlier_version": f"NYISO used {self.detail}",
            "nyiso_input": self.detail if one else "NYISO's amounts follow from its own record",
            UNEXPLAINED: "no usual cause explains it"
            + (f"; {self.detail}" if one and self.detail else ""),
            "": "the statement has no such line"
            if first["status"] == status.NOT_BILLED
            else "we expect no such line",
        }.get(self.cause, self.detail)

    @property
    def _effect(self) -> str:
        size = money(abs(self.cents))
        if self.state == RECOVERED:
            return f"{size} {'recovered' if self.cents > 0 else 'taken back'}"
        if not self.cents:
            return "no net effect"
        if self.cause == status.MISSING_EVENT:
            return f"billed {size} {'below' if self.cents > 0 else 'above'} ours"
        return f"{size} {'underpaid' if self.cents > 0 else 'overpaid'}"

    @cached_property
    def sentence(self) -> str:
        said = f"{self.resources}, {self.charges}: {self._effect} ({self.when})."
        said += f" {sentence(self.why)}"
        if self.rows["note"].str.startswith(ESTIMATED).any():
            said += " Our figure rests on an estimate."
        if self.is_claim and self.may_hold_events:
            said += " Events that are not on file could explain a part."
        if self.is_claim and self.rows["is_suggested"].any():
            said += " What its label stands for is only our guess: confirm it on the Labels tab."
        if self.is_claim and self.at_least != self.cents and self.at_least * self.cents > 0:
            said += f" It is at least {money(abs(self.at_least))}."
        return said


def _grouped(rows: pd.DataFrame, keys: list[str]) -> list[Finding]:
    return [
        Finding(
            SMALL if group["finding"].iloc[0] == FOLDED else group["cause"].iloc[0],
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


def ranked(findings: Iterable[Finding]) -> list[Finding]:
    """Largest first. Then those that wait on an event, and last those that have been recovered."""
    return sorted(findings, key=lambda f: (f.state == RECOVERED, not f.is_claim, -abs(f.cents)))


def findings_of(check: Check, earlier: list[Check], tracking: dict[str, Any]) -> list[Finding]:
    """Those of one month."""
    wrong = _tracked(check.differing, tracking)
    found = _grouped(wrong.assign(at_stake=wrong["difference"]), ["finding", "state"])
    recovered = recovered_lines(check, earlier, tracking)
    if len(recovered):
        recovered = _tracked(recovered, tracking).assign(state=RECOVERED, finding=0)
        found += _grouped(recovered, ["resource", "charge"])
    return ranked(found)
