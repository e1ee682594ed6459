"""What it costs to run a resource. No settled amount depends on it."""

from shadowbook.model.columns import RESOURCE, Column, Table, Type, choice, mw, size
from shadowbook.model.tables.bids import STEPS

POLLUTANTS = ("co2", "nox", "so2")
_DAY = Column(
    "day",
    Type.DAY,
    about="The day on which the price was struck",
    required=True,
    synonyms=("date", "trade date", "observation date"),
)
#: The headings under which the EIA and the Federal Reserve publish Henry Hub.
_HENRY_HUB = (
    "Henry Hub Natural Gas Spot Price",
    "Henry Hub Natural Gas Spot Price Dollars per Million Btu",
    "DHHNGSP",
)


def _price(unit: str, *synonyms: str) -> Column:
    about = "A blank is a day with no trading"
    return Column(
        "price", Type.NUMBER, unit, about, True, synonyms, lowest=-1e3, highest=1e6, gaps=True
    )


def _heat_rate(name: str, about: str, *, required: bool = False) -> Column:
    return Column(name, Type.NUMBER, "MMBtu/MWh", about, required, lowest=0, highest=100)


def _adder(name: str, about: str) -> Column:
    return Column(name, Type.NUMBER, "$/MMBtu", about, lowest=-1e3, highest=1e3)


FUEL_PRICES = Table(
    "fuel_prices",
    "Fuel prices",
    "Daily prices of gas or oil. Henry Hub's file imports as it is published.",
    (
        _DAY,
        _price("$/MMBtu", "fuel price", "gas price", *_HENRY_HUB),
        Column("fuel", Type.TEXT, about="Your name for it; blank if you keep only one"),
    ),
    key=("day", "fuel"),
    time="day",
    settles=False,
)

ALLOWANCE_PRICES = Table(
    "allowance_prices",
    "Allowance prices",
    "Prices of emission allowances. Each holds until the next.",
    (
        _DAY,
        choice("pollutant", "What it allows", POLLUTANTS, required=True),
        _price("$/short ton", "allowance price"),
    ),
    key=("day", "pollutant"),
    time="day",
    settles=False,
)

HEAT_RATES = Table(
    "heat_rates",
    "Heat rates",
    "What a generator burns. With fuel prices, it reprices the unit each day.",
    (
        RESOURCE,
        mw("min_gen_mw", "Minimum generation", required=True),
        _heat_rate("min_gen_heat_rate", "The average heat rate there", required=True),
        *(mw(f"mw_{n}", "The top of each step") for n in range(1, STEPS + 1)),
        *(
            _heat_rate(f"heat_rate_{n}", "Each step's incremental rate")
            for n in range(1, STEPS + 1)
        ),
        size("variable_cost", "$/MWh", "Operation and maintenance, on every MWh"),
        Column("fuel", Type.TEXT, about="Its fuel, as the fuel prices name it"),
        _adder("fuel_adder", "Delivery and taxes, on top of the fuel's price"),
        size("fuel_lag_days", "days", "How old the price is when bid; blank for the setting", 366),
        size("start_cost", "$", "The cost of a hot start, apart from fuel"),
        size("start_fuel_mmbtu", "MMBtu", "The fuel of a hot start"),
        size("cold_after_hours", "h", "Hours off line after which a start is cold", 1000),
        size("cold_start_cost", "$", "The cost of a cold start, apart from fuel"),
        size("cold_start_fuel_mmbtu", "MMBtu", "The fuel of a cold start"),
        *(size(f"{name}_rate", "lb/MMBtu", "What it emits") for name in POLLUTANTS),
        Column("second_fuel", Type.TEXT, about="Another fuel, burnt when it is the cheaper"),
        _adder("second_fuel_adder", "Delivery and taxes on the second fuel"),
        *(
            size(f"second_{name}_rate", "lb/MMBtu", "On the second fuel; blank for the same")
            for name in POLLUTANTS
        ),
    ),
    key=("resource",),
    settles=False,
)

STORAGE_COSTS = Table(
    "storage_costs",
    "Storage costs",
    "What cycling costs a battery, and how much of it is allowed.",
    (
        RESOURCE,
        Column("wear_cost", Type.NUMBER, "$/MWh", "On each MWh discharged", True, lowest=0),
        size("daily_cycles", "", "The most full discharges in a day; blank for no limit", 100),
    ),
    key=("resource",),
    settles=False,
)

TABLES = (FUEL_PRICES, ALLOWANCE_PRICES, HEAT_RATES, STORAGE_COSTS)
