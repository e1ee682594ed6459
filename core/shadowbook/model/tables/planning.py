"""What bid planning reads. No settled amount depends on it."""

from shadowbook.model.columns import HOUR_BEGINNING, Column, Table, Type, choice, mw
from shadowbook.model.tables.bids import BIDS, MODES, STEPS


def _forecast(product: str, about: str, *, required: bool = False) -> Column:
    name = f"forecast_{product}"
    return Column(name, Type.NUMBER, "$/MWh", about, required, lowest=-1e6, highest=1e6)


PRICE_FORECAST = Table(
    "price_forecast",
    "Price forecast",
    "Your own forecast of Day-Ahead prices, for planning.",
    (
        Column("ptid", Type.PTID, about="The location", required=True, synonyms=("zone",)),
        HOUR_BEGINNING,
        _forecast("lbmp", "The Day-Ahead LBMP", required=True),
        _forecast("regulation", "Regulation capacity"),
        _forecast("spin", "10-minute spinning reserve"),
        _forecast("nonsync", "10-minute non-synchronized reserve"),
        _forecast("reserve30", "30-minute reserve"),
        Column("issued", Type.TIME, about="When the forecast was made"),
    ),
    key=("ptid", "hour_beginning"),
    time="hour_beginning",
    settles=False,
)

_AS_IN_BIDS = (
    "uol_normal_mw",
    "uol_emergency_mw",
    "min_gen_mw",
    "min_gen_cost",
    "self_commit_mw",
    *(f"mw_{n}" for n in range(1, STEPS + 1)),
    *(f"price_{n}" for n in range(1, STEPS + 1)),
    "regulation_mw",
    "regulation_price",
    "movement_price",
    "spin_price",
    "nonsync_price",
    "reserve30_price",
)

MARKET_BIDS = Table(
    "market_bids",
    "Market bids",
    "NYISO's biddata_genbids report: every generator's bids, masked.",
    (
        Column("masked_id", Type.WHOLE, about="NYISO's masked generator ID", required=True),
        choice("market", "Day-Ahead or real time", ("DA", "RT"), required=True),
        HOUR_BEGINNING,
        choice("mode", "The bid mode, inferred from NYISO's type number", MODES, required=True),
        *(BIDS[name] for name in _AS_IN_BIDS),
        mw("surplus_step_mw", "A twelfth step, which no valid bid has", signed=True),
    ),
    key=("masked_id", "market", "hour_beginning"),
    time="hour_beginning",
    public=True,
    settles=False,
)

TABLES = (PRICE_FORECAST, MARKET_BIDS)
