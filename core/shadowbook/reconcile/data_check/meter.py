"""The revenue meter against telemetry, and values that are missing, stuck or impossible."""

from collections.abc import Iterator

import numpy as np

from shadowbook.model.arrays import Flags, runs
from shadowbook.model.tables.resources import ALWAYS_REPORTING
from shadowbook.model.words import figure
from shadowbook.reconcile.data_check import Anomaly
from shadowbook.rules.facts import Facts
from shadowbook.rules.inputs import telemetry
from shadowbook.rules.inputs.output import metered, size_of, telemetered
from shadowbook.rules.inputs.prices import hours_long
from shadowbook.terms.term import total
from shadowbook.terms.tracing import carry

#: The meter and telemetry disagree when they differ by more than both of these.
APART_SHARE, APART_MWH = 0.03, 0.5
STUCK_HOURS = 6
#: An hour's energy is impossible beyond this multiple of the resource's limit.
MOST_OF_LIMIT = 1.2


def meter_anomalies(facts: Facts) -> Iterator[Anomaly]:
    if facts.resource.type not in ALWAYS_REPORTING:
        return
    hours = facts.hours
    counted = facts.whole_days(facts.hours_with_data) & hours.inside(facts.span)
    injected, withdrawn = (
        metered(facts, column).values for column in ("injection_mwh", "withdrawal_mwh")
    )
    missing = np.isnan(injected) & np.isnan(withdrawn)
    sign = -1 if facts.resource.type == "load" else 1
    net = np.where(missing, np.nan, np.nan_to_num(injected) + sign * np.nan_to_num(withdrawn))
    seen = total(telemetered(facts) * hours_long(facts), hours).values

    def each_run(flags: Flags) -> Iterator[tuple[slice, int, int]]:
        for first, end in runs(flags & counted):
            yield slice(first, end), int(hours.starts[first]), end - first

    name = facts.resource.name
    for _, start, length in each_run(missing):
        yield Anomaly(name, "Missing", start, length, "There is no meter value.")
    size = size_of(facts.resource.row)
    impossible = np.fmax(np.abs(injected), np.abs(withdrawn)) > MOST_OF_LIMIT * size
    for run, start, length in each_run(impossible):
        most = figure(np.abs(net[run]).max(), 3)
        text = f"{most} MWh in an hour, from a {figure(size)} MW resource."
        yield Anomaly(name, "Impossible", start, length, text)
    repeats = np.append(False, (net[1:] == net[:-1]) & (net[1:] != 0))
    stuck = np.zeros(len(hours), dtype=bool)
    for first, end in runs(repeats):
        # A unit that really held one level is not stuck.
        steady = np.ptp(seen[first - 1 : end]) <= APART_MWH
        stuck[first - 1 : end] |= end - first + 1 >= STUCK_HOURS and not steady
    for run, start, length in each_run(stuck):
        yield Anomaly(
            name, "Stuck", start, length, f"The meter stays at {figure(net[run][0], 3)} MWh."
        )
    apart = np.abs(net - seen) > np.maximum(APART_SHARE * np.abs(seen), APART_MWH)
    for run, start, length in each_run(apart & ~stuck & ~impossible):
        ours, theirs = (figure(energy[run].sum(), 3) for energy in (net, seen))
        text = f"The meter has {ours} MWh, and telemetry {theirs}."
        yield Anomaly(name, "Differs from telemetry", start, length, text)
    if telemetry.has_telemetry(facts):
        gaps = np.isnan(telemetry.mean(facts, "actual_mw", "mean output").values)
        sampled = facts.whole_days(facts.has_rows("telemetry"))
        for _, start, length in each_run(carry(gaps, facts.intervals, hours) & sampled):
            yield Anomaly(name, "Telemetry gap", start, length, "An interval has too few samples.")
