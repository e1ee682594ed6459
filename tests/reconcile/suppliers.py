"""Seeded days of one busy resource, with every optional file and most optional columns."""

import math
import random

from tests.support import Scene

MINUTES = range(5, 61, 5)


def _prices(unit, draw):
    for hour in unit.hours:
        level = 32 + 14 * math.sin((hour % 24 - 9) / 24 * 2 * math.pi) + draw.gauss(0, 3)
        unit.da(hour, lbmp=round(level, 2))
        for minute in MINUTES:
            unit.rt(hour, [minute], lbmp=round(level + draw.gauss(0, 5), 2))


def _produce(unit, hour, flows):
    """`flows` has each interval's base point and output. The meter is a little off their sum."""
    for minute, (asked, made) in zip(MINUTES, flows, strict=True):
        unit.run(hour, round(asked, 1), round(made, 2), [minute])
    injected, withdrawn = (sum(pick(made, 0) for _, made in flows) / 12 for pick in (max, min))
    storing = {"withdrawal_mwh": round(withdrawn * 1.002, 3)} if unit.type == "storage" else {}
    unit.meter(hour, round(injected * 0.997, 3), **storing)


def _generator(unit, draw, services):
    bid = {"min_gen_mw": 30, "min_gen_cost": 1500, "startup_cost": 4000, "normal_rate": 3}
    curve = {"mw_1": 60, "price_1": 28, "mw_2": 100, "price_2": 41}
    unit.bid(**bid, **curve, **({"spin_price": 1, "regulation_mw": 10} if services else {}))
    level = 30
    for hour in unit.hours:
        clock, flows = hour % 24, []
        for minute in MINUTES:
            price = unit.tables["realtime"][hour, minute]["lbmp"]
            aim = 100 if price > 41 else 60 if price > 28 else 30
            level = min(max(aim, level - 15), level + 15) if 6 <= clock < 22 else 30
            lagging = 0.85 if clock == 12 else 1
            flows.append((level, level * lagging + draw.gauss(0, 1)))
        if clock == 5:
            flows = [(0, max(minute - 30, 0)) for minute in MINUTES]
            unit.event("startup", hour + 0.5, hour + 1)
        _produce(unit, hour, flows if 5 <= clock < 22 else [(0, 0)] * 12)
        if 6 <= clock < 22:
            sold = {"spin_mw": 10 * (clock < 10), "regulation_mw": 5 * (15 <= clock < 19)}
            unit.schedule(hour, 60, starts=int(clock == 6), **(sold if services else {}))
            regulation = {"movement_mw": 3 * (15 <= clock < 19), "performance_index": 0.9}
            unit.dispatch(hour, **(sold | regulation if services else {}))
    if services:
        unit.event("large_pickup", 40 + 1 / 6, 40 + 1 / 3, resource="")
        _produce(unit, 34, [(40, 70 + n) for n in range(12)])
        unit.event("out_of_merit", 34, 35, mw=75)


def _wind(unit, draw, _):
    unit.bid(price_1=-10)
    wind = 50
    for hour in unit.hours:
        flows, limited = [], hour % 24 == 3
        for _ in MINUTES:
            wind = min(max(wind + draw.gauss(0, 2), 25), 95)
            flows.append((wind * 0.7 if limited else wind, wind))
        _produce(unit, hour, flows)
        unit.schedule(hour, round(wind * 0.8))
        if limited:
            unit.event("output_limit", hour, hour + 1)


def _storage(unit, draw, _):
    unit.bid(lower_limit_mw=-100, mw_1=0, price_1=22, mw_2=100, price_2=44)
    for hour in unit.hours:
        level = -60 if hour % 24 in (2, 3, 4) else 70 if hour % 24 in (14, 15, 16) else 0
        _produce(unit, hour, [(level, level * draw.gauss(1, 0.03)) for _ in MINUTES])
        if level:
            unit.schedule(hour, level)


def supplier(folder, type, seed, days=3, services=True):
    draw = random.Random(seed)
    limits = {"lower_limit_mw": -100} if type == "storage" else {}
    unit = Scene(folder, type, days=days, zone="CAPITL", **limits)
    unit.type = type
    _prices(unit, draw)
    {"generator": _generator, "wind": _wind, "storage": _storage}[type](unit, draw, services)
    return unit


def inputs_of(unit):
    return unit.book.path.parent / "input"


def billed_correctly(unit, change=lambda row: row["amount"]):
    """Adds the statement that the unit's present data settles to, with any `change` made."""
    for row in unit.book.settle(unit.day[:7]).to_dict("records"):
        line = {name: row[name] for name in ("resource", "charge", "period")}
        if (amount := change(row)) is not None:
            unit.add("statement", **line, amount=amount)
    return unit


def with_own_historian(unit, noise=0.002, seed=0):
    draw = random.Random(seed)
    for (hour, minute), row in list(unit.tables["dispatch"].items()):
        unit.dispatch(hour, [minute], actual_mw=round(row["actual_mw"] * draw.gauss(1, noise), 3))
    return unit
