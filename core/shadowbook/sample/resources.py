"""The made-up resources: how each bids, is scheduled, and runs."""

import numpy as np

from shadowbook.model.arrays import Floats, runs
from shadowbook.model.market_time import HOUR_SECONDS
from shadowbook.model.zones import ZONES
from shadowbook.rules.agc.ramps import ramped_base_points
from shadowbook.rules.agc.signal import SCAN_SECONDS
from shadowbook.rules.agc.units import Response
from shadowbook.sample.market import IMPORT_PTID, wander
from shadowbook.sample.regulating import regulated
from shadowbook.sample.supplier import Supplier

COMBINED_CYCLE, HYDRO, PEAKER = "Otter Creek CC", "Stone Falls Hydro", "Quarry GT"
WIND, BATTERY, IMPORT = "Pine Ridge Wind", "Bayside Battery", "Import 2210"
LOAD, VIRTUAL, SCR = "Canal Street Load", "Virtual 7", "Depot SCR"
#: The day and hour of an output limit that the wind farm missed, and so never logged.
UNLOGGED_LIMIT = (23, 18)
_VOLTAGE_DAY = 9
_WEST, _CENTRAL, _NORTH, _CAPITAL, _CITY, _ISLAND = (ZONES[n].ptid for n in (0, 2, 3, 5, 9, 10))


def _resource(supplier: Supplier, name: str, type: str, ptid: int, **columns: float) -> None:
    supplier.add("resources", resource=name, type=type, ptid=ptid, **columns)


def _economic(price: Floats, steps: dict[float, Floats], floor: float) -> Floats:
    return np.max([np.where(price > cost, mw, floor) for mw, cost in steps.items()], axis=0)  # type: ignore[no-any-return]


def _ramp_limited(target: Floats, most: Floats) -> Floats:
    path = [float(target[0])]
    for wanted, step in zip(target[1:].tolist(), most[1:].tolist(), strict=True):
        path.append(min(max(wanted, path[-1] - step), path[-1] + step))
    return np.array(path)


def _cut_for_voltage(supplier: Supplier, name: str, wanted: Floats, scheduled: Floats) -> None:
    """In one hour NYISO holds it down to its schedule, to get more reactive power."""
    market = supplier.market
    least = np.minimum.reduceat(wanted, np.searchsorted(market.hour, np.arange(len(scheduled))))
    hour = int(np.argmax((least - scheduled) * (scheduled > 0) * (market.day == _VOLTAGE_DAY - 1)))
    cut = {"start": market.hours[hour], "end": market.hours[hour] + HOUR_SECONDS, "mw": least[hour]}
    supplier.add("events", event="voltage_redispatch", resource=name, **cut)
    wanted[market.hour == hour] = scheduled[hour]


def combined_cycle(supplier: Supplier, name: str = COMBINED_CYCLE) -> None:
    market, random = supplier.market, supplier.random
    _resource(supplier, name, "generator", _CAPITAL, uol_mw=240, min_run_hours=6, min_down_hours=4)
    fuel = (1 + 0.05 * wander(random, market.day.max() + 1, 4))[market.day]
    steps = {140.0: 35 * fuel, 200.0: 41 * fuel, 240.0: 52 * fuel}
    supplier.bids(
        name,
        steps,
        min_gen_mw=90,
        min_gen_cost=np.round(4300 * fuel, 2),
        startup_cost=9500,
        spin_price=1.5,
        reserve30_price=0.75,
        normal_rate=6,
        emergency_rate=8,
    )
    on = (market.hour_of_day >= 6) & (market.hour_of_day < 22)
    energy = _economic(market.da(_CAPITAL), steps, 90) * on
    spin = np.minimum(240 - energy, 30) * on
    supplier.schedules(name, energy, spin_mw=spin, starts=(market.hour_of_day == 6) * 1)
    by_interval = {mw: price[market.hour] for mw, price in steps.items()}
    wanted = _economic(market.rt(_CAPITAL), by_interval, 90)
    if name == COMBINED_CYCLE:
        _cut_for_voltage(supplier, name, wanted, energy)
    asked = _ramp_limited(wanted, np.diff(market.edges) / 60 * 6) * on[market.hour]
    slow = np.maximum(wander(random, len(asked), 10) - 2.1, 0) * 45
    output = np.maximum(asked - slow + random.normal(0, 0.7, len(asked)), 0) * on[market.hour]
    supplier.dispatch(
        name, asked, actual_mw=output, spin_mw=np.minimum(240 - asked, spin[market.hour])
    )
    supplier.meter(name, output)
    starts = market.hours[market.hour_of_day == 6]
    supplier.add("events", event="startup", start=starts - 1800, end=starts, resource=name)


def hydro(supplier: Supplier, name: str = HYDRO, *, with_telemetry: bool = True) -> None:
    """It regulates by day. Its signal and its output come from the AGC simulator."""
    market, random = supplier.market, supplier.random
    _resource(supplier, name, "generator", _WEST, uol_mw=130)
    flat = np.ones(len(market.hours))
    steps = {70.0: 8 * flat, 100.0: 36 * flat, 130.0: 95 * flat}
    supplier.bids(
        name,
        steps,
        min_gen_mw=30,
        min_gen_cost=240,
        regulation_mw=20,
        regulation_price=4,
        movement_price=0.05,
        spin_price=3,
        reserve30_price=2,
        normal_rate=5,
        emergency_rate=8,
        regulation_rate=4,
    )
    regulation = 20.0 * ((market.hour_of_day >= 5) & (market.hour_of_day < 23))
    supplier.schedules(name, _economic(market.da(_WEST), steps, 30), regulation_mw=regulation)
    wanted = _economic(market.rt(_WEST), {mw: p[market.hour] for mw, p in steps.items()}, 30)
    held = regulation[market.hour] * ~market.in_pickup
    asked = _ramp_limited(np.minimum(wanted, 130 - held), np.diff(market.edges) / 60 * 2)
    if not with_telemetry:
        output = asked + random.normal(0, 1.5, len(asked))
        index = np.minimum(random.normal(0.97, 0.04, len(asked)), 1)
        supplier.dispatch(
            name,
            asked,
            actual_mw=output,
            regulation_mw=held,
            movement_mw=held * 0.6,
            performance_index=index,
        )
        supplier.meter(name, output)
        return
    scans = np.arange(market.month.start, market.month.end, SCAN_SECONDS) + SCAN_SECONDS
    at, unknown = np.searchsorted(market.edges, scans) - 1, np.full(len(asked), np.nan)
    ramped = ramped_base_points(market.edges, asked, held > 0, unknown, unknown).at(scans)
    limits = (np.full(len(scans), 30.0), np.full(len(scans), 130.0))
    seed = int(random.integers(1000))
    signal, output = regulated(ramped, held[at], limits, Response(5, 14, 0.12), seed)
    for day, hour, minutes in ((6, 9, 35), (12, 17, 50), (23, 8, 25)):  # a gate sticks
        stuck = (scans > market.time(day, hour, 10)) & (
            scans <= market.time(day, hour, 10 + minutes)
        )
        output[stuck] = output[stuck][0] + random.normal(0, 0.12, stuck.sum())
    moved = np.bincount(at, np.abs(np.diff(signal - ramped, prepend=0)), len(asked)) * (held > 0)
    mean = np.bincount(at, output, len(asked)) / np.maximum(
        np.bincount(at, minlength=len(asked)), 1
    )
    # NYISO's index is on file for one day, to stand beside the one from telemetry.
    posted = np.where((market.day[market.hour] == 14) & (held > 0), 0.98, np.nan)
    supplier.dispatch(
        name, asked, actual_mw=mean, regulation_mw=held, movement_mw=moved, performance_index=posted
    )
    supplier.meter(name, mean)
    heard = (scans <= market.time(9, 2, 10)) | (
        scans > market.time(9, 2, 40)
    )  # the historian drops out
    samples = {"agc_mw": np.round(signal, 2), "actual_mw": np.round(output, 2)}
    supplier.add(
        "telemetry", resource=name, time=scans[heard], **{n: v[heard] for n, v in samples.items()}
    )


def peaker(supplier: Supplier, name: str = PEAKER) -> None:
    """It holds reserve off line, and starts for an hour when the real-time price jumps."""
    market = supplier.market
    _resource(
        supplier,
        name,
        "generator",
        _CITY,
        uol_mw=48,
        min_run_hours=1,
        min_down_hours=1,
        startup_minutes=10,
    )
    supplier.bids(
        name,
        {48.0: 112},
        min_gen_mw=20,
        min_gen_cost=2500,
        startup_cost=1400,
        nonsync_price=1,
        reserve30_price=1,
        normal_rate=5,
        emergency_rate=6,
    )
    supplier.schedules(name, np.zeros(len(market.hours)), nonsync_mw=48)
    price, running = market.rt(_CITY), np.zeros(len(market.ends), dtype=bool)
    for first, _ in runs(price > 150):
        running |= (market.ends >= market.ends[first]) & (
            market.ends < market.ends[first] + HOUR_SECONDS
        )
    asked = np.where(price > 112, 48.0, 20.0) * running
    output = (asked + supplier.random.normal(0, 0.3, len(asked))) * running
    supplier.dispatch(name, asked, actual_mw=output, nonsync_mw=48.0 * ~running)
    supplier.meter(name, output)


def wind(supplier: Supplier, name: str = WIND) -> None:
    market, random = supplier.market, supplier.random
    _resource(supplier, name, "wind", _NORTH, uol_mw=110)
    supplier.bids(name, {110.0: -8}, normal_rate=10, emergency_rate=10)
    output = 110 / (1 + np.exp(0.5 - 1.3 * wander(random, len(market.ends), 160)))
    forecast = market.hourly_mean(output) * np.exp(0.15 * wander(random, len(market.hours), 5))
    supplier.schedules(name, np.round(np.minimum(forecast * 0.85, 110)))
    asked = output.copy()
    for windy in np.argsort(market.hourly_mean(output)[:400])[[-1, -40]].tolist():
        asked[market.hour == windy] *= 0.6
        output[market.hour == windy] *= 0.68
        start = int(market.hours[windy])
        supplier.add(
            "events", event="output_limit", start=start, end=start + HOUR_SECONDS, resource=name
        )
    if name == WIND:
        asked[market.hours[market.hour] == market.time(*UNLOGGED_LIMIT)] *= 0.6
    supplier.dispatch(name, asked, actual_mw=output)
    supplier.meter(name, output)


def battery(supplier: Supplier, name: str = BATTERY) -> None:
    market, random = supplier.market, supplier.random
    _resource(
        supplier,
        name,
        "storage",
        _ISLAND,
        uol_mw=25,
        lower_limit_mw=-25,
        storage_mwh=100,
        efficiency=0.86,
    )
    supplier.bids(
        name,
        {-25.0: 20, 0.0: 44, 25.0: 48},
        lower_limit_mw=-25,
        regulation_mw=10,
        regulation_price=3,
        movement_price=0.04,
        spin_price=2,
        reserve30_price=1,
        normal_rate=25,
        emergency_rate=25,
        regulation_rate=25,
    )
    hour = market.hour_of_day
    energy = 21.0 * np.isin(hour, (16, 17, 18, 19)) - 24.0 * np.isin(hour, (1, 2, 3, 4))
    regulation = 10.0 * np.isin(hour, range(8, 15))
    supplier.schedules(name, energy, regulation_mw=regulation)
    asked, held = energy[market.hour], regulation[market.hour]
    held[market.hours[market.hour] == market.time(4, 12)] = 6  # a part of its award is bought back
    signal = asked + held * 0.25 * wander(random, len(asked), 2)
    output = signal * (1 + random.normal(0, 0.016, len(asked)))
    index = np.where(held > 0, np.minimum(random.normal(1, 0.02, len(asked)), 1), np.nan)
    moved = held * random.uniform(0.5, 1.5, len(asked))
    supplier.dispatch(
        name,
        asked,
        agc_mw=signal,
        actual_mw=output,
        regulation_mw=held,
        movement_mw=moved,
        performance_index=index,
    )
    supplier.meter(name, output, withdraws=True)


def transactions(supplier: Supplier) -> None:
    market = supplier.market
    _resource(supplier, IMPORT, "import", IMPORT_PTID, uol_mw=100)
    supplier.bids(IMPORT, {100.0: 36})
    energy = 75.0 * ((market.hour_of_day >= 7) & (market.hour_of_day < 21))
    supplier.schedules(IMPORT, energy)
    start, end = market.time(13, 17), market.time(13, 19)
    flow = np.where((market.ends > start) & (market.ends <= end), 25, energy[market.hour])
    supplier.dispatch(IMPORT, flow + 25 * np.isin(market.day, (3, 19))[market.hour] * (flow > 0))
    supplier.bids(IMPORT, {75.0: 36, 100.0: 70}, "RT", hour_beginning=market.hours[market.day == 3])
    supplier.add("events", event="curtailed", start=start, end=end, resource=IMPORT)
    _resource(supplier, VIRTUAL, "virtual_supply", _CENTRAL)
    supplier.schedules(
        VIRTUAL, 15.0 * np.isin(market.hour_of_day, (7, 8, 17)) * (market.day % 3 == 0)
    )


def demand_side(supplier: Supplier) -> None:
    market = supplier.market
    _resource(supplier, LOAD, "load", _CITY, uol_mw=20)
    usual = 9 + 4 * np.sin((market.hour_of_day - 8) * np.pi / 12)
    supplier.schedules(LOAD, np.round(usual, 1))
    taken = usual[market.hour] + 0.5 * wander(supplier.random, len(market.ends), 30)
    supplier.dispatch(LOAD, usual[market.hour], actual_mw=taken)
    supplier.meter(LOAD, taken)
    _resource(supplier, SCR, "scr", _CITY, uol_mw=4)
    called = market.time(18, 16) + HOUR_SECONDS * np.arange(4)
    supplier.bids(SCR, {4.0: 500}, "RT", hour_beginning=called)
    supplier.add("meter", resource=SCR, hour_beginning=called, injection_mwh=[3.1, 3.6, 3.5, 3.3])
    supplier.add(
        "events", event="scr_call", start=called[0], end=called[-1] + HOUR_SECONDS, resource=SCR
    )


def populate(supplier: Supplier) -> None:
    for add in (combined_cycle, hydro, peaker, wind, battery, transactions, demand_side):
        add(supplier)
    pickup = supplier.market.pickup
    supplier.add("events", event="large_pickup", start=pickup.start, end=pickup.end)
