"""What the Supplier owns, and the types that NYISO settles apart."""

from shadowbook.model.columns import (
    RESOURCE,
    Column,
    Table,
    Type,
    choice,
    mw,
    size,
)

#: Types that the real-time dispatch sends base points to, and that are paid for what they make.
GENERATORS = ("generator", "storage", "wind", "solar", "run_of_river", "landfill_gas")
PRODUCERS = (*GENERATORS, "limited_storage", "der_aggregation")
STORES = ("storage", "limited_storage")
#: Types that have something to report on every day, so that a day with no rows is a gap.
ALWAYS_REPORTING = (*PRODUCERS, "load")
#: Types that give positive MW and pay.
BUYERS = ("export", "virtual_load", "trading_hub", "load")
RESOURCE_TYPES = (
    "generator",
    "storage",
    "limited_storage",
    "wind",
    "solar",
    "run_of_river",
    "landfill_gas",
    "condenser",
    "import",
    "export",
    "virtual_supply",
    "virtual_load",
    "trading_hub",
    "load",
    "der_aggregation",
    "demand_reduction",
    "demand_ancillary",
    "scr",
)


def type_title(name: str) -> str:
    return {"der_aggregation": "DER aggregation", "scr": "SCR"}.get(name, name.replace("_", " "))


EXEMPTIONS = (
    "pre_1999_contract",
    "district_steam",
    "energy_limited",
    "capacity_limited",
    "municipal",
    "load_modifier",
)

RESOURCES = Table(
    "resources",
    "Resources",
    "One row for each thing that NYISO settles, and another from each day on which it changes.",
    (
        RESOURCE,
        choice("type", "What it is", RESOURCE_TYPES, required=True),
        Column("ptid", Type.PTID, about="The location whose LBMP it is paid", required=True),
        Column("zone", Type.ZONE, about="Its load zone, by letter, name or PTID"),
        mw("uol_mw", "Upper operating limit, used in hours with no bid"),
        mw("lower_limit_mw", "Lower operating limit; negative for storage", signed=True),
        choice("exemption", "A class with rules of its own", EXEMPTIONS),
        Column("fixed_block", Type.FLAG, about="A Fixed Block Unit"),
        size("min_run_hours", "h", "Minimum run time"),
        size("min_down_hours", "h", "Minimum down time"),
        size("startup_minutes", "min", "Start-up time, for late and aborted starts"),
        size("storage_mwh", "MWh", "The energy that storage can hold"),
        size("efficiency", "", "Storage's round-trip efficiency, from 0 to 1", 1),
        Column("site", Type.TEXT, about="A name shared by co-located resources"),
        mw("site_injection_mw", "The most that the co-located site may inject"),
        mw("site_withdrawal_mw", "The most that the co-located site may withdraw"),
        Column("own_lse", Type.FLAG, about="A demand reduction whose provider is also its LSE"),
        Column("oatt_only", Type.FLAG, about="A load served under the OATT alone"),
        Column("spin_eligible", Type.FLAG, about="Qualified to supply spinning reserve"),
        Column("nonsync_eligible", Type.FLAG, about="Qualified for non-synchronized reserve"),
        Column("reserve30_eligible", Type.FLAG, about="Qualified to supply 30-minute reserve"),
        choice("sampling", "How telemetry is stored; blank to detect", ("periodic", "on_change")),
        Column("wheel_through", Type.FLAG, about="An import or export that is a leg of a wheel"),
        Column("local_generator", Type.FLAG, about="It reduces load by running a Local Generator"),
        Column("edrp", Type.FLAG, about="It is also in the Emergency Demand Response Program"),
        Column("unit_group", Type.TEXT, about="A name shared by units that are measured as one"),
        choice("readings", "Whose its output readings are; blank to detect", ("nyiso", "own")),
        size("stray_percent", "%", "The most that its own readings stray from NYISO's", 100),
        Column(
            "from",
            Type.DAY,
            about="The first day on which the row holds; blank for always",
            synonyms=("from day", "effective date", "effective from"),
        ),
        Column("retired", Type.DAY, about="The first day on which it is no longer in service"),
        Column("formerly", Type.TEXT, about="Its earlier name, whose rows then count as its own"),
    ),
    key=("resource", "from"),
)

TABLES = (RESOURCES,)
