"""Payments that a bid made the resource ineligible for."""

import numpy as np

from shadowbook.forgone.chances import Change, chance
from shadowbook.model.arrays import locate, pick
from shadowbook.model.rows import Rows
from shadowbook.model.tables.bids import STEPS
from shadowbook.rules.facts import Facts
from shadowbook.rules.guarantees.common import GUARANTEED
from shadowbook.rules.guarantees.generators import da_min_gen
from shadowbook.rules.inputs.bids import guaranteed_da_bid, guaranteed_rt_bid
from shadowbook.rules.inputs.schedules import das, dispatched
from shadowbook.terms.tracing import carry

GUARANTEES = ("da_bpcg", "rt_bpcg", "event_bpcg")
_CURVE = [f"{part}_{n}" for part in ("mw", "price") for n in range(1, STEPS + 1)]


@chance(
    "Guarantee barred by self-commitment",
    "Bid every hour of the day as ISO-committed: one self-committed hour bars the whole day's "
    "guarantee (Att. C 2.1, 4.1).",
    GUARANTEES,
    GUARANTEED,
)
def self_commitment(facts: Facts) -> Change | None:
    """The self-committed hours are bid as ISO-committed, with the same schedule and dispatch.

    A day on which NYISO committed the unit in no hour is left out, since it might not have run.
    """
    if not np.isin(facts.own("bids")["mode"], ("self_fixed", "self_flexible")).any():
        return None
    bids = guaranteed_da_bid(facts), guaranteed_rt_bid(facts)
    own = np.any([bid.self_committed.holds(facts.hours) for bid in bids], axis=0)
    sent = dispatched(facts, "base_point_mw", "BP").on(facts.intervals) > 0
    scheduled = das(facts).on(facts.hours) > 0
    by_nyiso = scheduled & (bids[0].self_committed.on(facts.hours) == 0)
    by_nyiso |= carry(sent, facts.intervals, facts.hours) & ~own
    hours = facts.hours.starts[own & facts.whole_days(by_nyiso)]

    def rewrite(rows: Rows) -> Rows:
        modes, chosen = rows["mode"].copy(), np.isin(rows.times, hours)
        for kind in ("fixed", "flexible"):
            modes[chosen & (modes == f"self_{kind}")] = f"iso_{kind}"
        return rows.with_columns(mode=modes)

    return Change("bids", rewrite, hours)


@chance(
    "Margin assurance lost to a raised bid",
    "Keep the real-time curve at or below the Day-Ahead one within the schedule: raising it "
    "forfeits that hour's margin assurance, and two hours' on each side (MST 25).",
    ("damap", *GUARANTEES),
    GUARANTEED,
)
def raised_bid(facts: Facts) -> Change | None:
    """The raised real-time curves are put back to the Day-Ahead ones, with the same dispatch."""
    ahead, now = guaranteed_da_bid(facts), guaranteed_rt_bid(facts)
    if (ahead.positions == now.positions).all():
        return None
    limits = (term.on(facts.hours) for term in (da_min_gen(facts), das(facts)))
    raised = now.curves(facts.hours).above(ahead.curves(facts.hours), *limits)
    hours, earlier = facts.hours.starts[raised], facts.own("bids").take(ahead.positions[raised])

    def rewrite(rows: Rows) -> Rows:
        at = locate(hours, rows.times)
        chosen = (at >= 0) & np.isin(rows["market"], ("RT", "RT_mitigated"))
        names = (name for name in _CURVE if name in rows)
        return rows.with_columns(
            **{name: np.where(chosen, pick(earlier[name], at), rows[name]) for name in names}
        )

    return Change("bids", rewrite, hours)
