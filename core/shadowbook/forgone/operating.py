"""What it cost to stray from the base point or from the regulation signal."""

import numpy as np

from shadowbook.forgone.bidding import GUARANTEES
from shadowbook.forgone.chances import Change, chance
from shadowbook.model.arrays import Flags, Floats, locate, pick
from shadowbook.model.rows import Rows
from shadowbook.model.tables.resources import PRODUCERS
from shadowbook.rules.energy import settled_mw
from shadowbook.rules.facts import Facts
from shadowbook.rules.inputs.events import during
from shadowbook.rules.inputs.output import actual, delivered
from shadowbook.rules.inputs.schedules import regulating
from shadowbook.rules.reserves import SERVICE_PROVIDERS

_NOISE_MW = 1e-6


def lacks_dispatch(facts: Facts) -> bool:
    """Whether it has data but no base points, so that none of these chances can be seen."""
    if facts.resource.type not in PRODUCERS:
        return False
    inside = facts.hours.inside(facts.span)
    return (
        bool(facts.hours_with_data[inside].any()) and not facts.has_rows("dispatch")[inside].any()
    )


def _dispatched_at(facts: Facts, chosen: Flags, **columns: Floats) -> Change:
    """Only intervals that have a dispatch row can be changed."""
    chosen = chosen & np.isin(facts.intervals.ends, facts.own("dispatch").times)
    ends = facts.intervals.ends[chosen]

    def rewrite(rows: Rows) -> Rows:
        at = locate(ends, rows.times)
        return rows.with_columns(
            **{n: np.where(at >= 0, pick(v[chosen], at), rows[n]) for n, v in columns.items()}
        )

    return Change("dispatch", rewrite, facts.intervals.starts[chosen])


@chance(
    "Output above the base point, unpaid",
    "Hold output to the base point, or bid so that NYISO dispatches it: energy beyond the base "
    "point and its allowance is not paid for (MST 4.5.2.1.1).",
    ("rt_energy", "damap", *GUARANTEES),
    [name for name in PRODUCERS if name != "limited_storage"],
)
def unpaid_output(facts: Facts) -> Change | None:
    """The base point is raised to the output wherever some went unpaid, at the same prices.

    Intervals of regulation, or under a limit that NYISO set, are left out: no bid cures those.
    """
    if not len(facts.own("dispatch")):
        return None
    axis = facts.intervals
    output = actual(facts).on(axis)
    held = regulating(facts).holds(axis) | during(facts, "output_limit", "uol_reduced").holds(axis)
    unpaid = (output - settled_mw(facts).on(axis) > _NOISE_MW) & ~held
    return _dispatched_at(facts, unpaid, base_point_mw=output, agc_mw=output)


@chance(
    "Deviation charges",
    "Follow the base point within its tolerance, and report a derate at once so that the base "
    "point follows the unit (MST 15.3A).",
    ("undergeneration", "overgeneration", "overwithdrawal"),
    PRODUCERS,
)
def deviation(facts: Facts) -> Change | None:
    """The base point and the output are made to agree.

    Only the charges are counted: the energy that was not made would have cost fuel.
    """
    if not len(facts.own("dispatch")):
        return None
    output = delivered(facts).on(facts.intervals)
    free = ~np.isnan(output) & ~regulating(facts).holds(facts.intervals)
    return _dispatched_at(facts, free, base_point_mw=output)


@chance(
    "Low regulation performance",
    "Tune the unit's response to the AGC signal, and offer no more regulation than it can follow "
    "(MST 15.3). The Traces page shows where it lagged.",
    ("rt_regulation", "regulation_movement", "regulation_performance"),
    SERVICE_PROVIDERS,
)
def performance(facts: Facts) -> Change | None:
    """The performance index is set to 1 in every interval of regulation."""
    if not (facts.own("dispatch")["regulation_mw"] > 0).any():
        return None
    perfect = np.ones(len(facts.intervals))
    return _dispatched_at(
        facts, regulating(facts).holds(facts.intervals), performance_index=perfect
    )
