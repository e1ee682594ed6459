"""The bids that were submitted, and the commitment data that stands behind them."""

from shadowbook.model.columns import (
    HOUR_BEGINNING,
    RESOURCE,
    Column,
    Table,
    Type,
    choice,
    mw,
    size,
)

MARKETS = ("DA", "RT", "reference", "DA_mitigated", "RT_mitigated")
MODES = ("iso_flexible", "iso_fixed", "self_flexible", "self_fixed")
STEPS = 11
#: A self-schedule, quarter by quarter.
QUARTERS = ("self_commit_mw", "self_commit_15_mw", "self_commit_30_mw", "self_commit_45_mw")
#: The points of a start-up cost curve, and of a notification curve.
START_POINTS = range(1, 7)


def in_words(choice: str) -> str:
    """`iso_flexible` is "ISO flexible". The reader takes either."""
    return choice.replace("_", " ").capitalize().replace("Iso", "ISO")


def _dollars(name: str, unit: str, about: str) -> Column:
    return Column(name, Type.NUMBER, unit, about, lowest=-1e8, highest=1e8)


BIDS = Table(
    "bids",
    "Bids",
    "The bids that were submitted, with reference and mitigated bids.",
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
        _dollars("reserve30_price", "$/MWh", "30-minute reserve availability bid (spinning)"),
        size("normal_rate", "MW/min", "Normal response rate"),
        size("emergency_rate", "MW/min", "Emergency response rate"),
        size("regulation_rate", "MW/min", "Regulation response rate"),
        mw("self_commit_mw", "The output scheduled by a self-committed bid", signed=True),
        choice("energy_management", "Who manages storage's level", ("iso_managed", "self_managed")),
        size("beginning_mwh", "MWh", "Storage's Beginning Energy Level"),
        size("lower_storage_mwh", "MWh", "Lower Storage Limit"),
        size("upper_storage_mwh", "MWh", "Upper Storage Limit"),
        Column("verified_cost", Type.FLAG, about="NYISO has verified a cost above the bid cap"),
        *(
            mw(name, "The self-schedule from that minute; blank is self_commit_mw", signed=True)
            for name in QUARTERS[1:]
        ),
        _dollars("reserve30_nonsync_price", "$/MWh", "30-minute reserve bid while off line"),
        Column("fuel_type", Type.WHOLE, about="NYISO's number for the fuel being burnt"),
        _dollars("fuel_price", "$/MMBtu", "Burdened fuel price, with taxes and delivery"),
        *(
            _dollars(f"opportunity_{n}", "$/MWh", "The opportunity cost of each step")
            for n in range(1, STEPS + 1)
        ),
        Column("expiration", Type.TIME, about="When it lapses for supplemental commitment"),
        mw("host_load_mw", "The host load of a behind-the-meter resource"),
        choice("csr_outage", "A co-located site's outage", ("normal", "planned", "forced")),
        mw("csr_injection_mw", "A co-located site's injection limit"),
        mw("csr_withdrawal_mw", "A co-located site's withdrawal limit, zero or less", signed=True),
    ),
    key=("resource", "market", "hour_beginning"),
    time="hour_beginning",
    reissue_scope=("resource", "market"),
)

COMMITMENT = Table(
    "commitment",
    "Commitment data",
    "A generator's commitment parameters, with its start-up cost from hot to cold.",
    (
        RESOURCE,
        size("min_run_hours", "h", "Minimum run time; blank for the resource's own"),
        size("min_down_hours", "h", "Minimum down time; blank for the resource's own"),
        size("max_stops", "", "The most stops in a day"),
        size("notification_hours", "h", "From NYISO's notice to minimum generation"),
        *(size(f"start_offline_{n}", "h", "Hours off line, for each cost") for n in START_POINTS),
        *(_dollars(f"start_cost_{n}", "$", "The cost of a start then") for n in START_POINTS),
        *(size(f"notice_hours_{n}", "h", "The notice needed to start") for n in START_POINTS),
        *(size(f"notice_offline_{n}", "h", "Hours off, for each notice") for n in START_POINTS),
    ),
    key=("resource",),
    settles=False,
)

TABLES = (BIDS, COMMITMENT)
