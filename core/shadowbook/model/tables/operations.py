"""What each resource was scheduled and asked to do, and what it did."""

from dataclasses import replace

from shadowbook.model.columns import (
    HOUR_BEGINNING,
    INTERVAL_ENDING,
    RESOURCE,
    Column,
    Table,
    Type,
    mw,
    size,
)


def _flow(name: str, about: str, *, required: bool = False, gaps: bool = False) -> Column:
    return replace(mw(name, about, required=required, signed=True), gaps=gaps, sized=True)


_SERVICES = (
    mw("regulation_mw", "Regulation capacity"),
    mw("spin_mw", "10-minute spinning reserve"),
    mw("nonsync_mw", "10-minute non-synchronized reserve"),
    mw("reserve30_mw", "30-minute reserve"),
)

SCHEDULES = Table(
    "schedules",
    "Day-Ahead schedules",
    "Day-Ahead awards. An hour with no row has no award.",
    (
        RESOURCE,
        HOUR_BEGINNING,
        _flow("energy_mw", "Energy; negative for a storage withdrawal", required=True),
        *_SERVICES,
        mw("bilateral_mw", "The part of the energy sold bilaterally", signed=True),
        Column("starts", Type.WHOLE, about="Starts scheduled in the hour", lowest=0, highest=12),
        size("self_supply", "$", "A load's self-supplied reserves, at market value", 1e9),
    ),
    key=("resource", "hour_beginning"),
    time="hour_beginning",
    reissue_scope=("resource",),
)

DISPATCH = Table(
    "dispatch",
    "Real-time dispatch",
    "One row for each real-time (RTD) interval.",
    (
        RESOURCE,
        INTERVAL_ENDING,
        replace(_flow("base_point_mw", "RTD base point", required=True), synonyms=("base point",)),
        _flow("agc_mw", "Mean AGC signal; blank to use telemetry", gaps=True),
        _flow("actual_mw", "Mean output; blank to use telemetry", gaps=True),
        *_SERVICES,
        mw("movement_mw", "Regulation movement"),
        size("performance_index", "", "NYISO's regulation performance index", 1),
        mw("eop_mw", "Economic operating point", signed=True),
        mw("bilateral_mw", "Bilateral schedule; blank if as Day-Ahead", signed=True),
        mw("reduction_mw", "A DER aggregation's actual demand reduction"),
        mw("profile_mw", "An import's real-time energy profile"),
        size("reserve_index", "", "NYISO's Reserve Performance Index, for the demand side", 1),
    ),
    key=("resource", "interval_ending"),
    time="interval_ending",
    series="resource",
    reissue_scope=("resource",),
)

METER = Table(
    "meter",
    "Revenue meter",
    "Hourly revenue meter data.",
    (
        RESOURCE,
        HOUR_BEGINNING,
        Column(
            "injection_mwh",
            Type.NUMBER,
            "MWh",
            "Energy injected; for a load, consumed; for demand response, the verified reduction",
            required=True,
            gaps=True,
            sized=True,
            lowest=0,
            highest=1e6,
            synonyms=("meter injection energy mwh",),
        ),
        Column(
            "withdrawal_mwh",
            Type.NUMBER,
            "MWh",
            "Energy withdrawn: zero or negative",
            gaps=True,
            sized=True,
            lowest=-1e6,
            highest=0,
            synonyms=("meter withdrawal energy mwh",),
        ),
    ),
    key=("resource", "hour_beginning"),
    time="hour_beginning",
)

TELEMETRY = Table(
    "telemetry",
    "Telemetry",
    "The AGC signal and the unit's output, usually every 6 seconds.",
    (
        RESOURCE,
        Column(
            "time",
            Type.ENDING,
            about="The time of the sample",
            required=True,
            synonyms=("time stamp", "date time"),
        ),
        _flow("agc_mw", "AGC signal", required=True, gaps=True),
        _flow("actual_mw", "Output", required=True, gaps=True),
    ),
    key=("resource", "time"),
    time="time",
    series="resource",
)

TABLES = (SCHEDULES, DISPATCH, METER, TELEMETRY)
