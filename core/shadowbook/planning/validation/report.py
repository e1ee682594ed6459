"""Runs every rule over a submission, and lists what they say."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shadowbook.model.running.progress import Progress, silent
from shadowbook.model.words import count, listed
from shadowbook.planning.validation.rule import (
    ERROR,
    WARNING,
    BidRule,
    Breach,
    DayBreach,
    Text,
    all_bid_rules,
)
from shadowbook.planning.validation.submission import Submission


class Message(NamedTuple):
    resource: str
    market: str
    #: None where it concerns no one hour.
    hour: int | None
    severity: str
    rule: str
    text: str
    column: str = ""
    file: str = ""
    row: int | None = None


@dataclass(frozen=True)
class Validation:
    bids: int
    #: Errors first, then by resource, market and hour.
    messages: list[Message]
    #: One for each rule that lacked an input.
    unchecked: list[Message]

    @property
    def errors(self) -> list[Message]:
        return [message for message in self.messages if message.severity == ERROR]

    @property
    def summary(self) -> str:
        errors = len(self.errors)
        found = f"{count(errors, 'error')} and {count(len(self.messages) - errors, 'warning')}"
        skipped = f" {count(len(self.unchecked), 'rule')} not checked." if self.unchecked else ""
        return f"{count(self.bids, 'bid')}: {found}.{skipped}"


def _said(text: Text, bid: int) -> str:
    return text if isinstance(text, str) else text(bid)


def _cited(rule: BidRule, text: str) -> str:
    return f"{text} ({rule.title}: {rule.citation})"


def _apply(
    rule: BidRule, bids: Submission, files: list[str]
) -> tuple[list[Message], list[Message]]:
    scope = bids.submitted | rule.any_market
    found: list[Message] = []
    skipped, needs = np.zeros(len(bids), dtype=bool), []
    for verdict in rule.test(bids):
        if isinstance(verdict, DayBreach):
            text = _cited(rule, verdict.message)
            found.append(Message(verdict.resource, "DA", verdict.hour, WARNING, rule.name, text))
        elif isinstance(verdict, Breach):
            found += [
                Message(
                    bids.names[bids.owner[n]],
                    bids["market"][n],
                    int(bids["hour_beginning"][n]),
                    verdict.severity,
                    rule.name,
                    _cited(rule, _said(verdict.message, n)),
                    _said(verdict.column, n),
                    files[bids["file_id"][n]] if files else "",
                    int(bids["row"][n]),
                )
                for n in np.flatnonzero(verdict.bids & scope).tolist()
            ]
        elif (verdict.bids & scope).any():
            skipped |= verdict.bids & scope
            needs.append(verdict.needs)
    if not needs:
        return found, []
    text = f"Not checked for {count(int(skipped.sum()), 'bid')}: it needs "
    text = _cited(rule, f"{text}{listed(dict.fromkeys(needs))}.")
    return found, [Message("", "", None, WARNING, rule.name, text)]


def in_order(messages: list[Message]) -> list[Message]:
    return sorted(messages, key=lambda m: (m.severity, m.resource, m.market, m.hour or 0))


def validate(
    bids: Submission, files: list[str] | None = None, progress: Progress = silent
) -> Validation:
    """`files` names each `file_id`."""
    messages: list[Message] = []
    unchecked: list[Message] = []
    rules = list(all_bid_rules().values()) if len(bids) else []
    for n, rule in enumerate(rules):
        progress(n / len(rules), f"Checking: {rule.title}")
        found, skipped = _apply(rule, bids, files or [])
        messages += found
        unchecked += skipped
    return Validation(len(bids), in_order(messages), unchecked)
