"""How much would my units be moved, and what would they earn, with more MW or a faster answer?"""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass

import numpy as np

from shadowbook.market.area.fleet import area_for, operating_range, recorded_disturbance, unit_of
from shadowbook.market.area.settling import (
    dispatched_to,
    having_made,
    mean_index,
    regulation_cents,
    scans_of,
    schedule_of,
)
from shadowbook.market.study import (
    NOTE,
    RESOURCE,
    Chart,
    Form,
    Heading,
    Line,
    Row,
    Sheet,
    Study,
    headings,
    total_of,
)
from shadowbook.model.arrays import Floats, Ints
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.money import money
from shadowbook.model.parameters import Standing
from shadowbook.model.running.progress import Progress, portion, silent
from shadowbook.model.words import figure, listed
from shadowbook.rules.agc.area import Run
from shadowbook.rules.agc.control import FREQUENCY_BIAS_MW_PER_HZ, Disturbance, State
from shadowbook.rules.agc.signal import SCAN_SECONDS
from shadowbook.rules.agc.simulator import REST, Area, made_up_disturbance, run_with_rest
from shadowbook.rules.agc.units import Unit
from shadowbook.rules.capacity.working import added, stated, under
from shadowbook.rules.catalogue import title_of
from shadowbook.rules.facts import Facts
from shadowbook.rules.inputs.events import in_pickup

_SCAN_HOURS = SCAN_SECONDS / 3600
_SCANS_IN_VIEW = 1200
_UNITS = [
    RESOURCE,
    Heading("case", "Case", Form.TEXT),
    *headings(Form.NUMBER, regulation_mwh="Held (MWh)", rate="MW/min", lag="Lag (s)"),
    *headings(Form.NUMBER, movement_mw="Moved (MW)", net_mwh="Net MWh"),
    Heading("index", "Index", Form.FINE),
    *headings(Form.MONEY, revenue="Revenue", settled="As settled", adjustment="Adjustment"),
    NOTE,
]
_AREA = [
    Heading("case", "Case", Form.TEXT),
    *headings(Form.NUMBER, before_mw="Error with no AGC (MW, RMS)", after_mw="With AGC"),
    Heading("unmet_mw", "Calls not met (MW)"),
    *(Heading(state.name.lower(), f"{state.name.title()} (min)") for state in State),
]
_TUNING = [Heading("name", "Our choice of", Form.TEXT), Heading("value", "Value", Form.TEXT)]


@dataclass(frozen=True)
class Change:
    """What to try on `resource`, or on every regulating unit. None leaves a thing as it is."""

    resource: str | None = None
    regulation_mw: float | None = None
    rate: float | None = None
    lag: float | None = None

    @property
    def is_any(self) -> bool:
        return (self.regulation_mw, self.rate, self.lag) != (None, None, None)


def regulates(facts: Facts) -> bool:
    return bool(schedule_of(facts)[1][facts.intervals.inside(facts.span)].any())


def _holding(facts: Facts, base_point: Floats, held: Floats, mw: float) -> Floats:
    """When it regulates or, if it never does, whenever there is room on both sides (ASM 4.3.2)."""
    low, high = operating_range(facts)
    room = np.minimum(base_point - low, high - base_point).clip(0)
    when = held > 0 if regulates(facts) else ~in_pickup(facts).holds(facts.intervals)
    return np.where(when, np.minimum(mw, np.maximum(room, held)), 0)


def _prepared(facts: Facts, scans: Ints, change: Change) -> tuple[Facts, Unit]:
    change = change if change.resource in (None, facts.resource.name) else Change()
    base_point, held = schedule_of(facts)
    if change.regulation_mw is not None:
        held = _holding(facts, base_point, held, change.regulation_mw)
    tried = dispatched_to(facts, base_point, held)
    return tried, unit_of(tried, scans, change.rate, change.lag)


def _settled(facts: Facts) -> tuple[dict[str, float], float]:
    """The adjustment is apart: it only brings the energy moved back to the unit's bid."""
    cents = regulation_cents(facts)
    return cents, cents.pop("regulation_adjustment")


def _unit_row(facts: Facts, unit: Unit, scans: Ints, signal: Floats, output: Floats) -> Row:
    made, held = having_made(facts, scans, signal, output), unit.regulation_mw
    lack, about = "the day's real-time and ancillary prices", "Settled on the simulated telemetry"
    settled, adjustment = _settled(made)
    parts = [
        stated(title_of(name), cents / 100, "$", about, lack) for name, cents in settled.items()
    ]
    text = "The signal comes from the manual's AGC, with tuning of our own"
    revenue = under(added(parts), text, "ASM Attachment B", Standing.RECONSTRUCTED)
    moves = np.abs(np.diff(signal - unit.ramped_mw, prepend=0))[held > 0]
    lines = {"Base point": unit.ramped_mw, "AGC signal": signal, "Output": output}
    return {
        "resource": unit.name,
        "regulation_mwh": held.sum() * _SCAN_HOURS,
        "rate": unit.response.rate_mw_per_minute,
        "lag": unit.response.lag_seconds,
        "movement_mw": round(moves.sum(), 1),
        "net_mwh": (output - unit.ramped_mw)[held > 0].sum() * _SCAN_HOURS,
        "index": mean_index(made),
        "revenue": revenue,
        "adjustment": adjustment,
        "working": (revenue.named("regulation revenue", "$"),),
        "chart": Chart(
            f"{unit.name[:18]} (MW)", "", [Line(n, scans, mw) for n, mw in lines.items()]
        ),
    }


def _uncontrolled(disturbance: Disturbance) -> Floats:
    return -disturbance.inflow_mw - FREQUENCY_BIAS_MW_PER_HZ * disturbance.frequency_hz


def _area_row(case: str, run: Run, disturbance: Disturbance) -> Row:
    minutes = np.bincount(run.states, minlength=len(State)) * SCAN_SECONDS / 60
    return {
        "case": case,
        "before_mw": np.sqrt(np.nanmean(_uncontrolled(disturbance) ** 2)),
        "after_mw": np.sqrt(np.nanmean(run.error_mw**2)),
        "unmet_mw": round(np.abs(run.called_mw - run.shares_mw.sum(axis=0)).sum(), 1),
        **{state.name.lower(): minutes[state] for state in State},
    }


def _tuning(area: Area) -> Iterator[Row]:
    figures = asdict(area)
    for name, chosen in (figures.pop("tuning") | figures).items():
        words = name.replace("_", " ").replace(" mw", " (MW)").replace(" hz", " (Hz)")
        yield {"name": words[0].upper() + words[1:], "value": str(chosen).replace("_", " ")}


def _answer(units: Sheet, day: str) -> str:
    def outcome(case: str) -> str:
        own = Sheet("", "", [], [row for row in units.rows if row["case"] == case])
        cents, moved = total_of(own, "revenue"), figure(total_of(own, "movement_mw"), 0)
        return f"moved {moved} MW" + (f" and earn {money(cents)}" if cents == cents else "")

    names = listed(dict.fromkeys(row["resource"] for row in units.rows), most=2)
    answer = f"On {day}, {names} would be {outcome('As offered')}."
    is_tried = any(row["case"] == "As tried" for row in units.rows)
    return answer + (f" As tried: {outcome('As tried')}." if is_tried else "")


def area_study(fleet: Sequence[Facts], change: Change, progress: Progress = silent) -> Study:
    """Each of the facts is of the same day. Both cases meet the same disturbance."""
    span, records = fleet[0].span, fleet[0].records
    scans, area = scans_of(span), area_for(fleet[0].settings, span)
    recorded = recorded_disturbance(records, span, scans)
    random = np.random.default_rng(span.first_day.toordinal())
    disturbance = recorded or made_up_disturbance(len(scans), area, random)
    cases = {"As offered": Change()} | ({"As tried": change} if change.is_any else {})
    rows, areas = list[Row](), list[Row]()
    for n, (case, tried) in enumerate(cases.items()):
        prepared = [_prepared(facts, scans, tried) for facts in fleet]
        units = [unit for _, unit in prepared]
        report = portion(progress, n / len(cases), (n + 1) / len(cases))
        run = run_with_rest(units, disturbance, area, progress=report)
        areas.append(_area_row(case, run, disturbance))
        for at, (facts, unit) in enumerate(prepared):
            if change.resource in (None, unit.name):
                row = _unit_row(facts, unit, scans, run.signals_mw[at], run.outputs_mw[at])
                most = float(unit.regulation_mw.max())
                if most < (tried.regulation_mw or 0) - 1e-6:
                    row["note"] = f"Its base points leave room for only {figure(most, 1)} MW."
                row["settled"] = np.nan if n else sum(_settled(fleet[at])[0].values())
                rows.append(row | {"case": case})
    if not any(row["regulation_mwh"] for row in rows):
        raise ShadowbookError(
            f"{change.resource} has no regulation on {span.title}. Give it some MW to try, on a "
            "day when it ran with room above and below its base point."
        )
    source = "imported" if recorded else "made up, so compare the cases and forecast nothing"
    notes = [
        "ASM Attachment B. Its tuning is ours, not NYISO's, so the whole is reconstructed.",
        f"The control error is {source}. Base points and prices stay as they were.",
    ]
    ours = (run.outputs_mw[:-1] - [unit.ramped_mw for unit in units]).sum(axis=0)
    lines = {
        "Error with no AGC": _uncontrolled(disturbance),
        "With AGC": run.error_mw,
        REST: run.outputs_mw[-1],
        "Your units": ours,
    }
    moving = np.convolve(np.abs(np.diff(ours)), np.ones(_SCANS_IN_VIEW), "valid")
    busiest = float(scans[moving.argmax()])
    focus = (busiest, busiest + _SCANS_IN_VIEW * SCAN_SECONDS)
    chart = Chart("Area (MW)", "", [Line(name, scans, mw) for name, mw in lines.items()], focus)
    rows.sort(key=lambda row: row["resource"])
    sheets = [
        Sheet.of("units", "Your units", _UNITS, rows),
        Sheet.of("area", "The area", _AREA, areas),
        Sheet.of("tuning", "Tuning", _TUNING, _tuning(area)),
    ]
    return Study(_answer(sheets[0], span.title), sheets, notes, [chart])
