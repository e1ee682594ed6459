"""What the net revenue model and the yearly update of the demand curves read."""

from dataclasses import replace

from shadowbook.model.columns import MONTH, Column, Table, Type, choice, mw, size
from shadowbook.model.tables.capacity import DEMAND_CURVES, LOCALITIES
from shadowbook.model.tables.costs import HEAT_RATES, POLLUTANTS

COMPONENTS = ("materials", "turbine", "labor", "general")
_LOCALITY = choice("locality", "Whose curve it bears on", LOCALITIES, required=True)
_BURNT = (
    *("variable_cost", "fuel", "fuel_adder", "start_cost", "start_fuel_mmbtu"),
    *(f"{name}_rate" for name in POLLUTANTS),
    *("second_fuel", "second_fuel_adder"),
    *(f"second_{name}_rate" for name in POLLUTANTS),
)


def _whole(name: str, about: str, lowest: int, highest: int, *, required: bool = False) -> Column:
    return Column(name, Type.WHOLE, about=about, required=required, lowest=lowest, highest=highest)


def _needed(column: Column, lowest: float = 0) -> Column:
    return replace(column, required=True, lowest=lowest)


PEAKING_PLANTS = Table(
    "peaking_plants",
    "Peaking plants",
    "The plant that a periodic review chose for a demand curve, or any that you want to value.",
    (
        Column("plant", Type.TEXT, about="Your name for it", required=True),
        Column("zone", Type.ZONE, about="The zone whose prices it earns", required=True),
        _needed(mw("output_mw", "Its output, as one block"), 0.1),
        _needed(size("heat_rate", "MMBtu/MWh", "At that output", 100), 3.412),
        choice("locality", "The demand curve that it sets, if any", LOCALITIES),
        *(HEAT_RATES[name] for name in _BURNT),
        size("real_time_premium", "share", "Added to fuel bought in real time: 0.1 is 10%", 10),
        size("min_run_hours", "h", "Minimum run time; blank for one hour", 24),
        size("yearly_hours", "h", "The most that it may run in a year; blank for no limit", 8784),
        size("ancillary_adder", "$/kW-year", "Net ancillary revenue, added to the model's", 1000),
    ),
    key=("plant",),
    settles=False,
)

EXCESS_FACTORS = Table(
    "excess_factors",
    "Level-of-excess factors",
    "They scale a zone's prices to the prescribed level of excess. A narrower row comes first.",
    (
        Column("zone", Type.ZONE, about="The zone", required=True),
        _needed(size("excess_factor", "", "Multiplies the LBMP", 10)),
        _whole("month_number", "1 for January; blank for all", 1, 12),
        _whole("first_hour", "The first hour beginning; blank for 0", 0, 23),
        _whole("last_hour", "The last hour beginning; blank for 23", 0, 23),
        Column("weekdays_only", Type.FLAG, about="Monday to Friday alone"),
    ),
    key=("zone", "month_number", "first_hour", "last_hour", "weekdays_only"),
    settles=False,
)

CURVE_INPUTS = Table(
    "curve_inputs",
    "Demand curve inputs",
    "What one Capability Year's curve is worked out from.",
    (
        _whole("capability_year", "The year of its first May", 2017, 2098, required=True),
        _LOCALITY,
        DEMAND_CURVES["peak_load_mw"],
        DEMAND_CURVES["requirement"],
        _needed(mw("plant_mw", "The peaking plant's capacity in the periodic review"), 0.1),
        mw("plant_summer_mw", "Its summer rating"),
        mw("plant_winter_mw", "Its winter rating"),
        mw("review_requirement_mw", "The ICAP requirement in the review; blank for this year's"),
        DEMAND_CURVES["zero_crossing"],
        size("first_gross_cost", "$/kW-year", "Gross cost in the review's first year", 10_000),
        *(size(f"{name}_weight", "share", "Its weight in escalation", 1) for name in COMPONENTS),
        size("revenue_offset", "$/kW-year", "Net revenue; blank to run the model", 10_000),
        replace(size("winter_ratio", "", "Winter-to-summer; blank to work it out", 2), lowest=0.5),
        size("summer_risk", "share", "Summer's share of the loss-of-load risk, from 2025", 1),
        size("last_reference_price", "$/kW-month", "For the collar of 2018 to 2021", 1000),
    ),
    key=("capability_year", "locality"),
    settles=False,
)

COST_INDICES = Table(
    "cost_indices",
    "Cost indices",
    "The four indices that escalate the peaking plant's gross cost.",
    (
        choice("component", "What it measures", COMPONENTS, required=True),
        choice("frequency", "How often", ("monthly", "quarterly", "annual"), required=True),
        replace(MONTH, about="The first month of the period that it measures"),
        _needed(size("index_value", "", "The published value", 1e9), 1e-6),
        Column("preliminary", Type.FLAG, about="Not yet final, so never used"),
        Column("final_on", Type.DAY, about="When it became final; blank for its period's end"),
    ),
    key=("component", "month"),
    settles=False,
)

AVAILABLE_CAPACITY = Table(
    "available_capacity",
    "Available capacity",
    "The UCAP that NYISO reported as available in each spot auction.",
    (
        MONTH,
        _LOCALITY,
        _needed(mw("available_mw", "Available UCAP"), 0.1),
        _needed(size("translation_factor", "share", "From ICAP to UCAP", 0.99)),
    ),
    key=("month", "locality"),
    settles=False,
)

CAPACITY_CHANGES = Table(
    "capacity_changes",
    "Capacity entry and exit",
    "Plants that joined or left the capacity market for good. Leave SCRs out.",
    (
        Column("plant", Type.TEXT, about="Its name", required=True),
        replace(_LOCALITY, about="The innermost locality that holds it"),
        choice("change", "Which way", ("entry", "exit"), required=True),
        replace(MONTH, about="Its first month in the market, or its first month out"),
        mw("summer_icap_mw", "Its summer capacity", required=True),
        mw("winter_icap_mw", "Its winter capacity", required=True),
    ),
    key=("plant", "change"),
    settles=False,
)

DURATION_LIMITED = Table(
    "duration_limited",
    "Duration-limited capacity",
    "The market's resources with an Energy Duration Limitation, singly or in groups.",
    (
        Column("plant", Type.TEXT, about="Its name", required=True),
        mw("counted_mw", "Its CRIS, or a Demand Side Resource's MW", required=True),
        _needed(size("duration_hours", "h", "The duration that it elected", 24)),
        Column("in_service", Type.DAY, about="When it, or added CRIS, began; blank if before 2019"),
        Column("retired", Type.DAY, about="When it retired or left"),
        Column("demand_side", Type.FLAG, about="Demand Side Resources, SCRs among them"),
    ),
    key=("plant",),
    settles=False,
)

TABLES = (
    PEAKING_PLANTS,
    EXCESS_FACTORS,
    CURVE_INPUTS,
    COST_INDICES,
    AVAILABLE_CAPACITY,
    CAPACITY_CHANGES,
    DURATION_LIMITED,
)
