"""A draft as its author sees it while typing: each hour's curve, and what the rules say."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Floats, runs
from shadowbook.model.clock_hours import hour_label
from shadowbook.model.curves import Curves
from shadowbook.model.market_time import Grain, Span, spoken
from shadowbook.model.rows import Rows
from shadowbook.planning.drafts import Draft
from shadowbook.planning.validation.report import Validation

NOT_CHECKED = "not_checked"


@dataclass(frozen=True)
class Staircase:
    """The corners of an hour's curve, and the block of minimum generation that comes before it."""

    mw: Floats
    prices: Floats
    min_gen_mw: float
    min_gen_price: float
    uol_mw: float


@dataclass(frozen=True)
class DraftReview:
    draft: Draft
    validation: Validation
    #: severity, hours, rule, text, position and column. Hours with one message share a row.
    messages: pd.DataFrame
    #: The worst message of each cell, by the hour's position and the column: severity and text.
    marks: dict[tuple[int, str], tuple[str, str]]
    curves: list[Staircase]
    due: str


def staircases(bids: Rows) -> list[Staircase]:
    curves, found = Curves.of(bids), []
    level, upper = np.nan_to_num(bids["min_gen_mw"]), bids["uol_normal_mw"]
    low = np.where(bids["lower_limit_mw"] < 0, bids["lower_limit_mw"], level)
    cost = bids["min_gen_cost"] / np.where(level > 0, level, np.nan)
    for n in range(len(bids)):
        edges = np.append(min(low[n], curves.tops[n, 0]), curves.tops[n])
        corners = np.repeat(edges, 2)[1:-1], np.repeat(curves.prices[n], 2)
        if not curves.exists[n]:
            corners = np.zeros(0), np.zeros(0)
        found.append(Staircase(*corners, level[n], cost[n], upper[n]))
    return found


def _hours_in_words(labels: list[str], positions: list[int]) -> str:
    marked = np.isin(np.arange(len(labels)), positions)
    if marked.all():
        return "All"
    ends = ((labels[first], labels[stop - 1]) for first, stop in runs(marked))
    return ", ".join(a if a == b else f"{a}–{b}" for a, b in ends)


def review_of(draft: Draft, validation: Validation, closes: int) -> DraftReview:
    hours = Span.of_day(draft.day).hours().tolist()
    labels = [*map(hour_label, hours)]
    grouped: dict[tuple[str, str, str, str], list[int]] = {}
    marks: dict[tuple[int, str], tuple[str, str]] = {}
    for message in validation.messages:
        position = hours.index(message.hour)
        key = (message.severity, message.rule, message.text, message.column)
        grouped.setdefault(key, []).append(position)
        marks.setdefault((position, message.column), (message.severity, message.text))
    rows = [
        (severity, _hours_in_words(labels, positions), rule, text, positions[0], column)
        for (severity, rule, text, column), positions in grouped.items()
    ]
    rows += [
        (NOT_CHECKED, "", message.rule, message.text, -1, "") for message in validation.unchecked
    ]
    messages = pd.DataFrame(
        rows, columns=["severity", "hours", "rule", "text", "position", "column"]
    )
    due = f"Due by {spoken(closes, Grain.HOUR)}" if draft.market == "DA" else "Due before each hour"
    return DraftReview(draft, validation, messages, marks, staircases(draft.read()[0]), due)
