"""A year of the net revenue model on NYISO's prices, and a day of AGC for 30 units."""

import numpy as np

from shadowbook import Book
from shadowbook.rules.agc.simulator import Area, made_up_disturbance, run_with_rest
from shadowbook.rules.agc.units import Response, Unit
from tests.benchmarks.harness import Result, timed
from tests.support import SHARED, write

SCANS = 14_400
FILES = {
    "plants": "plant,zone,output_mw,heat_rate,variable_cost,fuel_adder,start_cost,start_fuel_mmbtu,"
    "yearly_hours\nPeaker,J,200,9.6,1.5,1.5,4000,250,2000",
    "resources": "resource,type,ptid,min_run_hours,min_down_hours,uol_mw,lower_limit_mw,"
    "storage_mwh,efficiency\nCombined cycle,generator,61761,8,4,,,,\n"
    "Battery,storage,61761,,,100,-100,400,0.85",
    "rates": "resource,min_gen_mw,min_gen_heat_rate,mw_1,heat_rate_1,variable_cost,fuel_adder,"
    "start_cost\nCombined cycle,120,8.2,300,6.8,3,1.2,12000",
}


def fleet(random):
    """Their base points ramp all day. Every fifth has a forbidden region, and is hydro."""
    each = np.ones(SCANS)
    for n in range(30):
        base = np.interp(np.arange(SCANS), np.arange(289) * 50, 70 + random.normal(0, 4, 289))
        special = {"forbidden_mw": (78, 81), "water_limit_mwh": 5, "water_bias_mw": 1}
        limits, response = (each * 30, each * 120), Response(random.uniform(3, 9))
        yield Unit(str(n), base, each * 6, *limits, response, **({} if n % 5 else special))


def under(work, seconds, most):
    return Result(work, f"{seconds:.2f} s", f"{most} s", seconds < most)


def run(folder):
    random, area = np.random.default_rng(1), Area()
    units, disturbance = list(fleet(random)), made_up_disturbance(SCANS, area, random)
    seconds = timed(lambda: run_with_rest(units, disturbance, area))
    yield under("A day of AGC for 30 units", seconds, 5)
    if not SHARED.is_dir():
        yield Result("A year of net revenue", "skipped: its files are absent", "5 s", None)
        return
    path, history = folder / "market.shadowbook", SHARED / "nyiso" / "history"
    with Book.open(path, create=True) as book:
        book.import_files([history, *(write(folder / f"{n}.csv", t) for n, t in FILES.items())])
    for name in ("Peaker", "Combined cycle", "Battery"):
        with Book.open(path) as book:
            seconds = timed(lambda name=name: book.market.net_revenue(name, "2017"))
        yield under(f"A year of net revenue: {name.lower()}", seconds, 5)
