"""The planning benchmark's two problems in PyPSA. It may run in an environment of its own.

It reads them from the JSON file that it is given, and prints its profits and times as JSON.
"""

import json
import logging
import statistics
import sys
import time
import warnings
from pathlib import Path

import pandas as pd
import pypsa


def market(prices):
    """One bus, at which any amount is bought or sold at the hour's price."""
    network = pypsa.Network()
    network.set_snapshots(range(len(prices)))
    network.add("Bus", "bus")
    network.add(
        "Generator", "market", bus="bus", p_nom=10_000, p_min_pu=-1, marginal_cost=pd.Series(prices)
    )
    return network


def thermal(unit):
    network, size = market(unit["prices"]), unit["uol"]
    first_hour = (unit["min_gen"] + unit["ramp"]) / size
    network.add(
        "Generator",
        "unit",
        bus="bus",
        committable=True,
        p_nom=size,
        p_min_pu=unit["min_gen"] / size,
        marginal_cost=unit["price"],
        stand_by_cost=unit["min_gen_cost"] - unit["price"] * unit["min_gen"],
        start_up_cost=unit["start"],
        min_up_time=unit["min_run"],
        min_down_time=unit["min_down"],
        up_time_before=0,
        down_time_before=unit["min_down"],
        ramp_limit_up=unit["ramp"] / size,
        ramp_limit_down=unit["ramp"] / size,
        ramp_limit_start_up=first_hour,
        ramp_limit_shut_down=first_hour,
    )
    return network


def storage(unit):
    network = market(unit["prices"])
    end = pd.Series({len(unit["prices"]) - 1: unit["level"]}).reindex(network.snapshots)
    network.add(
        "StorageUnit",
        "unit",
        bus="bus",
        p_nom=unit["mw"],
        max_hours=unit["mwh"] / unit["mw"],
        efficiency_store=unit["efficiency"],
        marginal_cost=unit["price"],
        state_of_charge_initial=unit["level"],
        state_of_charge_set=end,
    )
    return network


def solved(build, unit):
    started = time.perf_counter()
    network = build(unit)
    options = {"mip_rel_gap": 0, "output_flag": False}
    network.optimize(solver_name="highs", io_api="direct", solver_options=options)
    return -network.objective, time.perf_counter() - started


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    cases, found = json.loads(Path(sys.argv[1]).read_text("utf-8")), {"version": pypsa.__version__}
    for build in (thermal, storage):
        _, *warm = (solved(build, cases[build.__name__]) for _ in range(cases["repeats"] + 1))
        found[build.__name__] = (warm[0][0], statistics.median(seconds for _, seconds in warm))
    print(json.dumps(found))
