"""From our amount to the billed one: what each of NYISO's inputs moves, and what is left."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from shadowbook.model.market_time import Grain, Span
from shadowbook.model.money import money
from shadowbook.model.words import listed
from shadowbook.reconcile.moves import Moves, Row, trials
from shadowbook.reconcile.records.inputs import INPUTS, Mixed, TwoRecords
from shadowbook.reconcile.statement import described
from shadowbook.settlement.ledger import Ledger

NYISO_INPUT = "nyiso_input"


@dataclass(frozen=True)
class Waterfall:
    """Whole cents. Inputs act on one another, so each step is taken after those before it."""

    shadow: float
    billed: float
    #: What our amount gains as each input in turn becomes NYISO's. NaN if it is then not known.
    steps: dict[str, float]

    @property
    def on_their_record(self) -> float:
        return self.shadow + sum(self.steps.values())

    @property
    def left(self) -> float:
        """What no input accounts for. It is left for the rule."""
        return self.billed - self.on_their_record

    def is_all_inputs(self, tolerance: float) -> bool:
        return bool(self.steps) and abs(self.left) <= tolerance

    @property
    def inputs_in_words(self) -> str:
        each = (f"{name} ({money(-cents)})" for name, cents in self.steps.items())
        return f"the billed amount follows from NYISO's record of the {listed(each)}"

    @property
    def sentence(self) -> str:
        theirs = self.on_their_record
        between = f"on NYISO's record it is {money(theirs) if theirs == theirs else 'not known'}"
        return f"Ours is {money(self.shadow)}; {between}; billed is {money(self.billed)}."

    @property
    def partly_in_words(self) -> str:
        if np.isnan(self.left) or not self.steps:
            return ""
        return (
            f"NYISO's record of the {listed(self.steps)} accounts for "
            f"{money(self.shadow - self.on_their_record)}, and {money(-self.left)} is left."
        )


def input_moves(rows: Iterable[Row], ledger: Ledger, month: Span) -> Moves:
    moves = Moves(ledger, month)
    if not ledger.records.nyiso_kinds:
        return moves
    records = TwoRecords(ledger.records)
    for trial in trials(rows, ledger, month):
        ptid, before = ledger.resources[trial.owner].ptid, trial.amounts()
        inputs = records.inputs_that_differ(trial.span.padded(1, 1), trial.owner, ptid)
        if not inputs and records.holds(trial.span, trial.owner):
            moves.add(trial, (NYISO_INPUT, INPUTS[0]), before, before)  # all is left for the rule
        for n, name in enumerate(inputs):
            after = trial.amounts(trial.facts(Mixed(records, inputs[: n + 1])))
            moves.add(trial, (NYISO_INPUT, name), after, before)
            before = after
    return moves


def waterfall_of(row: Row, moves: Moves) -> Waterfall:
    sums = moves.sums(row)
    steps = {name: sums.get((NYISO_INPUT, name), 0.0) for name in INPUTS}
    billed = float(np.nan_to_num(row["billed"]))
    return Waterfall(row["shadow"], billed, {name: c for name, c in steps.items() if c})


def waterfalls(rows: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """The rows of resources that have two records, each with its `waterfall`, and its difference
    split into NYISO's `data` and the `rule`.
    """
    records = rows.to_dict("records")
    months = [Span.around(row["start"], Grain.MONTH) for row in records]
    moves = {
        month: input_moves(
            (row for row, its in zip(records, months, strict=True) if its == month), ledger, month
        )
        for month in set(months)
    }
    found = [
        waterfall_of(row, moves[month]) if moves[month].of(row) else None
        for row, month in zip(records, months, strict=True)
    ]
    rows = described(rows).assign(
        waterfall=pd.Series(found, rows.index, object),
        data=[each.shadow - each.on_their_record if each else np.nan for each in found],
        rule=[0 - each.left if each else np.nan for each in found],
    )
    return rows.dropna(subset="waterfall").sort_values("data", key=abs, ascending=False)
