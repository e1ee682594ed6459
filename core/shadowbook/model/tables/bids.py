"""The bids that were submitted."""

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
        _dollars("reserve30_price", "$/MWh", "30-minute reserve availability bid"),
        size("normal_rate", "MW/min", "Normal response rate"),
        size("emergency_rate", "MW/min", "Emergency response rate"),
        size("regulation_rate", "MW/min", "Regulation response rate"),
        mw("self_commit_mw", "The output scheduled by a self-committed bid", signed=True),
        choice("energy_management", "Who manages storage's level", ("iso_managed", "self_managed")),
        size("beginning_mwh", "MWh", "Storage's Beginning Energy Level"),
        size("lower_storage_mwh", "MWh", "Lower Storage Limit"),
        size("upper_storage_mwh", "MWh", "Upper Storage Limit"),
        Column("verified_cost", Type.FLAG, about="NYISO has verified a cost above the bid cap"),
    ),
    key=("resource", "market", "hour_beginning"),
    time="hour_beginning",
    reissue_scope=("resource", "market"),
)

TABLES = (BIDS,)
