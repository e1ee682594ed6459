"""What NYISO asked for, what the unit did, and what the gap cost."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Floats, Ints
from shadowbook.model.market_time import Span
from shadowbook.model.tables.events import EVENTS
from shadowbook.model.tables.resources import PRODUCERS
from shadowbook.rules import deviation, regulation
from shadowbook.rules.catalogue import all_charges
from shadowbook.rules.energy import settled_mw
from shadowbook.rules.facts import Facts
from shadowbook.rules.inputs import telemetry
from shadowbook.rules.inputs.events import events
from shadowbook.rules.inputs.output import actual, agc, telemetered
from shadowbook.rules.inputs.prices import hours_long, rt_lbmp, rt_price
from shadowbook.rules.inputs.schedules import base_point, das, provides, rebuilt, regulating, rt_mw
from shadowbook.terms.term import Term, greatest, where

_PENALTIES = (
    "undergeneration",
    "overgeneration",
    "overwithdrawal",
    "regulation_performance",
    "performance_charge",
)
_FROM_BASE_POINT = (
    *("base_point_mw", "agc_mw", "ramp_from_mw", "ramp_to_mw", "lost"),
    *(f"{band}_{edge}_mw" for band in ("regulation", "tolerance") for edge in ("low", "high")),
)


@dataclass(frozen=True)
class Traces:
    resource: str
    span: Span
    #: One row for each real-time interval.
    intervals: pd.DataFrame
    #: time, agc_mw, actual_mw and ramped_mw, with a blank row inside each gap.
    samples: pd.DataFrame
    #: Each event's name, meaning, start and end.
    events: list[tuple[str, str, int, int]]
    #: The parts of `lost`, by title.
    causes: list[str]

    def between(self, start: float, end: float) -> dict[str, pd.DataFrame]:
        """The samples, each with its interval's figures, and the intervals themselves."""
        table = self.intervals[(self.intervals["end"] > start) & (self.intervals["start"] < end)]
        table = table.drop(columns=["ramp_from_mw", "ramp_to_mw"]).round(6)
        samples = self.samples[self.samples["time"].between(start, end)].round(6)
        samples = samples.dropna(subset=["agc_mw", "actual_mw"], how="all")
        if not len(samples):
            return {"Intervals": table}
        beside = table.drop(columns=["start", "agc_mw", "actual_mw"])
        joined = pd.merge_asof(samples, beside, left_on="time", right_on="end", direction="forward")
        return {"Samples": joined.drop(columns="end"), "Intervals": table}

    def costliest(self, span: Span, most: int = 50) -> pd.DataFrame:
        inside = self.intervals[self.intervals["start"].between(span.start, span.end - 1)]
        worst = inside[inside["lost"] >= 0.005].nlargest(most, "lost")
        return worst.assign(why=worst[self.causes].idxmax(axis=1) if len(worst) else "")


def _losses(facts: Facts) -> dict[str, Term]:
    """Dollars lost in each interval by not following the signal, by cause."""
    if facts.resource.type not in PRODUCERS:
        return {}
    charges = [all_charges()[name] for name in _PENALTIES]
    lost = {c.title: -c.formula(facts) for c in charges if facts.resource.type in c.types}
    if facts.resource.type != "limited_storage":
        unpaid = greatest(actual(facts) - settled_mw(facts), 0)
        lost["Energy not paid"] = unpaid * rt_lbmp(facts) * hours_long(facts)
    if provides(facts, "regulation"):
        capacity = rt_mw(facts, "regulation") * rt_price(facts, "regulation") * hours_long(facts)
        movement = regulation.movement(facts) * rt_price(facts, "movement")
        at_stake = where(regulation.first_edition(facts), capacity, movement)
        lost["Regulation not paid"] = (1 - regulation.payment_factor(facts)) * at_stake
    return lost


def _samples(facts: Facts) -> pd.DataFrame:
    sent, output = (telemetry.signal(facts, column) for column in ("agc_mw", "actual_mw"))
    times: Ints = sent.times
    if np.isinf(sent.periods).any():
        sent, output = sent.scanned, output.scanned
        times = sent.times
    period = sent.period_at(times)
    gaps = np.flatnonzero(np.diff(times) > 1.5 * period[1:]) + 1

    def broken(values: Floats) -> Floats:
        return np.insert(values, gaps, np.nan)

    times = np.insert(times, gaps, times[gaps - 1] + 1)
    table = pd.DataFrame(
        {"time": times, "agc_mw": broken(sent.values), "actual_mw": broken(output.values)}
    )
    is_guessed = rebuilt(facts)[facts.intervals.holding(times - 1)]
    table["ramped_mw"] = np.where(is_guessed, np.nan, telemetry.ramps(facts).at(times))
    return table[(times > facts.span.start) & (times <= facts.span.end)].reset_index(drop=True)


def traces_of(facts: Facts) -> Traces:
    axis = facts.intervals
    asked, regulates = base_point(facts), regulating(facts)
    band = where(regulates, rt_mw(facts, "regulation"), np.nan)
    terms = {
        "base_point_mw": asked,
        "agc_mw": agc(facts),
        "actual_mw": telemetered(facts).otherwise(actual(facts)),
        "schedule_mw": das(facts),
        "regulation_low_mw": asked - band,
        "regulation_high_mw": asked + band,
        "lbmp": rt_lbmp(facts),
        "regulation_price": rt_price(facts, "regulation"),
        "given_index": where(regulates, regulation.given_index(facts), np.nan),
        "our_index": where(regulates, regulation.computed_index(facts), np.nan),
    }
    if facts.resource.type in PRODUCERS:
        low = where(asked < 0, -deviation.ceiling(facts), deviation.floor(facts))
        terms["tolerance_low_mw"] = where(regulates, np.nan, low)
        terms["tolerance_high_mw"] = where(regulates, np.nan, asked + deviation.tolerance(facts))
    losses = _losses(facts)
    columns = {name: value.on(axis) + 0.0 for name, value in (terms | losses).items()}
    table = pd.DataFrame({"start": axis.starts, "end": axis.ends, **columns})
    for absent in {"tolerance_low_mw", "tolerance_high_mw"} - set(table):
        table[absent] = np.nan
    table["lost"] = table[list(losses)].sum(axis=1, skipna=False)
    table["ramp_from_mw"] = telemetry.ramps(facts).origins
    table["ramp_to_mw"] = telemetry.ramps(facts).at(axis.ends)
    edges, share = telemetry.interval_edges(facts), telemetry.least_coverage(facts)
    table["too_few_samples"] = telemetry.signal(facts, "actual_mw").means(edges, share)[1]
    idle = ~facts.whole_days(facts.hours_with_data)[axis.within(facts.hours)]
    table.loc[idle, ["schedule_mw", "lost"]] = np.nan
    # A base point that we rebuilt from the meter is not NYISO's, and shows no loss.
    table.loc[rebuilt(facts), [*_FROM_BASE_POINT, *losses]] = np.nan
    declared = [
        (row["event"], EVENTS[row["event"]], row["start"], row["end"])
        for row in events(facts, *EVENTS).records()
    ]
    table = table[axis.inside(facts.span)].reset_index(drop=True)
    return Traces(facts.resource.name, facts.span, table, _samples(facts), declared, list(losses))
