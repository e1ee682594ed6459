"""The Supplier's own files. Each layout is a promise to users: add to it, never rename."""

from dataclasses import replace

from shadowbook.model.columns import (
    END,
    HOUR_BEGINNING,
    INTERVAL_ENDING,
    RESOURCE,
    START,
    Column,
    Table,
    Type,
    choice,
    mw,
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
    "generator", "storage", "limited_storage", "wind", "solar", "run_of_river", "landfill_gas",
    "condenser", "import", "export", "virtual_supply", "virtual_load", "trading_hub", "load",
    "der_aggregation", "demand_reduction", "demand_ancillary", "scr",
)  # fmt: skip


def type_title(name: str) -> str:
    return {"der_aggregation": "DER aggregation", "scr": "SCR"}.get(name, name.replace("_", " "))


EXEMPTIONS = (
    "pre_1999_contract", "district_steam", "energy_limited", "capacity_limited", "municipal",
)  # fmt: skip
MARKETS = ("DA", "RT", "reference", "DA_mitigated", "RT_mitigated")
MODES = ("iso_flexible", "iso_fixed", "self_flexible", "self_fixed")
STEPS = 11

EVENTS = {
    "startup": "An authorised Start-Up Period",
    "shutdown": "An authorised Shutdown Period",
    "testing": "An authorised Testing Period",
    "output_limit": "A Wind and Solar Output Limit",
    "out_of_merit": "Dispatched out of merit for reliability; `mw` is the level directed",
    "uol_reduced": "NYISO lowered the upper limit of a unit that was not following base points",
    "min_level_raised": "NYISO raised the minimum operating level",
    "small_pickup": "A small event reserve pickup",
    "large_pickup": "A large event reserve pickup",
    "max_gen_pickup": "A maximum generation pickup",
    "owner_pickup": "A Transmission Owner's reserve pickup",
    "off_control": "A regulating unit was off AGC control",
    "decommitted": "NYISO did not run a unit that it had scheduled Day-Ahead",
    "ramp_constrained": "The dispatch was held up by the unit's downward ramp rate",
    "sre": "A commitment by Supplemental Resource Evaluation",
    "long_start": "A long start, from NYISO's request to the hour of the Day-Ahead start",
    "aborted_start": "A long start, from NYISO's request until NYISO aborted it",
    "export_constrained": "The import's interface was export constrained",
    "curtailed": "NYISO curtailed the import",
    "failed_checkout": "A transaction failed by the Supplier's fault; `mw` is RTC's schedule",
    "scr_call": "NYISO asked Special Case Resources to reduce load",
    "voltage_redispatch": "Output was cut for voltage support; `mw` is the original base point",
    "condensing": "A synchronous condenser was running",
    "pickup_request": "The unit was asked to pick up reserve; `mw` is the increase asked for",
    "tripped": "The unit tripped and told NYISO",
}


def _dollars(name: str, unit: str, about: str) -> Column:
    return Column(name, Type.NUMBER, unit, about, lowest=-1e8, highest=1e8)


def _size(name: str, unit: str, about: str, highest: float = 1e6) -> Column:
    return Column(name, Type.NUMBER, unit, about, lowest=0, highest=highest)


def _flow(name: str, about: str, *, required: bool = False, gaps: bool = False) -> Column:
    return replace(mw(name, about, required=required, signed=True), gaps=gaps, sized=True)


_SERVICES = (
    mw("regulation_mw", "Regulation capacity"),
    mw("spin_mw", "10-minute spinning reserve"),
    mw("nonsync_mw", "10-minute non-synchronized reserve"),
    mw("reserve30_mw", "30-minute reserve"),
)

RESOURCES = Table(
    "resources", "Resources", "One row for each thing that NYISO settles.",
    (
        RESOURCE,
        choice("type", "What it is", RESOURCE_TYPES, required=True),
        Column("ptid", Type.PTID, about="The location whose LBMP it is paid", required=True),
        Column("zone", Type.ZONE, about="Its load zone, by letter, name or PTID"),
        mw("uol_mw", "Upper operating limit, used in hours with no bid"),
        mw("lower_limit_mw", "Lower operating limit; negative for storage", signed=True),
        choice("exemption", "A class with rules of its own", EXEMPTIONS),
        Column("fixed_block", Type.FLAG, about="A Fixed Block Unit"),
        _size("min_run_hours", "h", "Minimum run time"),
        _size("min_down_hours", "h", "Minimum down time"),
        _size("startup_minutes", "min", "Start-up time, for late and aborted starts"),
        _size("storage_mwh", "MWh", "The energy that storage can hold"),
        _size("efficiency", "", "Storage's round-trip efficiency, from 0 to 1", 1),
        Column("site", Type.TEXT, about="A name shared by co-located resources"),
        mw("site_injection_mw", "The most that the co-located site may inject"),
        mw("site_withdrawal_mw", "The most that the co-located site may withdraw"),
        Column("own_lse", Type.FLAG, about="A demand reduction whose provider is also its LSE"),
        Column("oatt_only", Type.FLAG, about="A load served under the OATT alone"),
        Column("spin_eligible", Type.FLAG, about="Qualified to supply spinning reserve"),
        Column("nonsync_eligible", Type.FLAG, about="Qualified for non-synchronized reserve"),
        Column("reserve30_eligible", Type.FLAG, about="Qualified to supply 30-minute reserve"),
        choice("sampling", "How telemetry is stored; blank to detect", ("periodic", "on_change")),
    ),
    key=("resource",),
)  # fmt: skip

BIDS = Table(
    "bids", "Bids", "The bids that were submitted, with reference and mitigated bids.",
    (
        RESOURCE,
        choice("market", "Which bid this is", MARKETS, required=True),
        HOUR_BEGINNING,
        choice("mode", "The bid mode", MODES, required=True),
        mw("uol_normal_mw", "Normal upper operating limit", required=True, signed=True),
        mw("uol_emergency_mw", "Emergency upper operating limit", signed=True),
        mw("lower_limit_mw", "Lower operating limit", signed=True),
        mw("min_gen_mw", "Minimum generation", signed=True),
        _dollars("min_gen_cost", "$/h", "Minimum generation bid"),
        _dollars("startup_cost", "$", "Start-up bid, or curtailment initiation cost"),
        *(mw(f"mw_{n}", "The top of each step", signed=True) for n in range(1, STEPS + 1)),
        *(_dollars(f"price_{n}", "$/MWh", "The price of each step") for n in range(1, STEPS + 1)),
        mw("regulation_mw", "Regulation capacity offered"),
        _dollars("regulation_price", "$/MWh", "Regulation capacity bid"),
        _dollars("movement_price", "$/MW", "Regulation movement bid"),
        _dollars("spin_price", "$/MWh", "Spinning reserve availability bid"),
        _dollars("nonsync_price", "$/MWh", "Non-synchronized reserve availability bid"),
        _dollars("reserve30_price", "$/MWh", "30-minute reserve availability bid"),
        _size("normal_rate", "MW/min", "Normal response rate"),
        _size("emergency_rate", "MW/min", "Emergency response rate"),
        _size("regulation_rate", "MW/min", "Regulation response rate"),
        mw("self_commit_mw", "The output scheduled by a self-committed bid", signed=True),
        choice("energy_management", "Who manages storage's level", ("iso_managed", "self_managed")),
        _size("beginning_mwh", "MWh", "Storage's Beginning Energy Level"),
        _size("lower_storage_mwh", "MWh", "Lower Storage Limit"),
        _size("upper_storage_mwh", "MWh", "Upper Storage Limit"),
        Column("verified_cost", Type.FLAG, about="NYISO has verified a cost above the bid cap"),
    ),
    key=("resource", "market", "hour_beginning"), time="hour_beginning",
    reissue_scope=("resource", "market"),
)  # fmt: skip

SCHEDULES = Table(
    "schedules", "Day-Ahead schedules", "Day-Ahead awards. An hour with no row has no award.",
    (
        RESOURCE,
        HOUR_BEGINNING,
        _flow("energy_mw", "Energy; negative for a storage withdrawal", required=True),
        *_SERVICES,
        mw("bilateral_mw", "The part of the energy sold bilaterally", signed=True),
        Column("starts", Type.WHOLE, about="Starts scheduled in the hour", lowest=0, highest=12),
        _size("self_supply", "$", "A load's self-supplied reserves, at market value", 1e9),
    ),
    key=("resource", "hour_beginning"), time="hour_beginning", reissue_scope=("resource",),
)  # fmt: skip

DISPATCH = Table(
    "dispatch", "Real-time dispatch", "One row for each real-time (RTD) interval.",
    (
        RESOURCE,
        INTERVAL_ENDING,
        replace(_flow("base_point_mw", "RTD base point", required=True), synonyms=("base point",)),
        _flow("agc_mw", "Mean AGC signal; blank to use telemetry", gaps=True),
        _flow("actual_mw", "Mean output; blank to use telemetry", gaps=True),
        *_SERVICES,
        mw("movement_mw", "Regulation movement"),
        _size("performance_index", "", "NYISO's regulation performance index", 1),
        mw("eop_mw", "Economic operating point", signed=True),
        mw("bilateral_mw", "Bilateral schedule; blank if as Day-Ahead", signed=True),
        mw("reduction_mw", "A DER aggregation's actual demand reduction"),
        mw("profile_mw", "An import's real-time energy profile"),
    ),
    key=("resource", "interval_ending"), time="interval_ending", series="resource",
    reissue_scope=("resource",),
)  # fmt: skip

METER = Table(
    "meter", "Revenue meter", "Hourly revenue meter data.",
    (
        RESOURCE,
        HOUR_BEGINNING,
        Column("injection_mwh", Type.NUMBER, "MWh",
               "Energy injected; for a load, consumed; for demand response, the verified reduction",
               required=True, gaps=True, sized=True, lowest=0, highest=1e6,
               synonyms=("meter injection energy mwh",)),
        Column("withdrawal_mwh", Type.NUMBER, "MWh", "Energy withdrawn: zero or negative",
               gaps=True, sized=True, lowest=-1e6, highest=0,
               synonyms=("meter withdrawal energy mwh",)),
    ),
    key=("resource", "hour_beginning"), time="hour_beginning",
)  # fmt: skip

TELEMETRY = Table(
    "telemetry", "Telemetry", "The AGC signal and the unit's output, usually every 6 seconds.",
    (
        RESOURCE,
        Column("time", Type.ENDING, about="The time of the sample", required=True,
               synonyms=("time stamp", "date time")),
        _flow("agc_mw", "AGC signal", required=True, gaps=True),
        _flow("actual_mw", "Output", required=True, gaps=True),
    ),
    key=("resource", "time"), time="time", series="resource",
)  # fmt: skip

EVENT_LOG = Table(
    "events",
    "Events",
    "What NYISO declared. With no resource and no zone, it applies to all.",
    (
        choice("event", "What happened", tuple(EVENTS), required=True),
        START,
        END,
        replace(RESOURCE, required=False),
        Column("zone", Type.ZONE, about="The zone that it applies to"),
        mw("mw", "The level that goes with the event", signed=True),
    ),
    key=("event", "resource", "zone", "start"),
    time="start",
    until="end",
    reissue_scope=("resource",),
)

TABLES = (RESOURCES, BIDS, SCHEDULES, DISPATCH, METER, TELEMETRY, EVENT_LOG)
