"""A planner's question: what index and revenue would this unit earn at this rate and lag?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from shadowbook.market.area.fleet import area_for, unit_of
from shadowbook.market.area.settling import (
    dispatched_to,
    having_made,
    mean_index,
    regulation_cents,
    scans_of,
    schedule_of,
)
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.model.running.progress import Progress, silent
from shadowbook.rules.agc.simulator import follow, simulate
from shadowbook.rules.agc.units import Response
from shadowbook.rules.catalogue import title_of
from shadowbook.rules.facts import Facts
from shadowbook.rules.inputs import telemetry


@dataclass(frozen=True)
class Trial:
    """Each pair is as settled, then with the simulated response. NaN is not known."""

    index: tuple[float, float]
    cents: dict[str, tuple[float, float]]
    #: Whether the signal is simulated too, for want of telemetry.
    signal_is_simulated: bool
    samples: pd.DataFrame

    @property
    def charges(self) -> pd.DataFrame:
        """charge, before, after and change, with a total below."""
        rows = [(title_of(name), *cents) for name, cents in self.cents.items()]
        rows.append(("Total", sum(row[1] for row in rows), sum(row[2] for row in rows)))
        table = pd.DataFrame(rows, columns=["charge", "before", "after"])
        return table.assign(change=table["after"] - table["before"])


def try_response(facts: Facts, response: Response, progress: Progress = silent) -> Trial:
    """Settle the unit's regulation again, with a simulated unit following the signal."""
    (base_point, held), axis = schedule_of(facts), facts.intervals
    busy = np.flatnonzero((held > 0) & axis.inside(facts.span))
    if not len(busy):
        raise ShadowbookError(f"{facts.resource.name} has no regulation in this period.")
    scans = scans_of(Span(int(axis.starts[busy[0]]), int(axis.ends[busy[-1]])).padded(0, 0))
    tried = dispatched_to(facts, base_point, held)
    unit = unit_of(tried, scans)
    regulates = unit.regulation_mw > 0
    real = telemetry.signal(facts, "agc_mw").at(scans)
    is_simulated = bool(np.isnan(real[regulates]).sum() > regulates.sum() / 2)
    if is_simulated:
        limits, area = (unit.lowest_mw, unit.highest_mw), area_for(facts.settings, facts.span)
        signal, output = simulate(
            unit.ramped_mw, unit.regulation_mw, limits, response, area, progress=progress
        )
    else:
        signal, tried = np.where(np.isnan(real), unit.ramped_mw, real), facts
        output = follow(signal, response, np.random.default_rng(0))
    tried = having_made(tried, scans, signal, output)
    before, after = regulation_cents(facts), regulation_cents(tried)
    return Trial(
        (mean_index(facts), mean_index(tried)),
        {name: (before[name], after[name]) for name in before},
        is_simulated,
        pd.DataFrame({"time": scans, "agc_mw": signal, "actual_mw": output}),
    )
