"""What NYISO's Marketplace and its public logs and lists give, beyond the everyday tables."""

from shadowbook.model.columns import HOUR_BEGINNING, RESOURCE, Column, Table, Type, choice, mw

_MARKET = choice("market", "Day-Ahead or real time", ("DA", "RT"), required=True)

TRANSACTIONS = Table(
    "transactions",
    "Bilateral transactions",
    "Scheduled internal bilaterals. An hour's are summed where its bilateral_mw is blank.",
    (
        RESOURCE,
        _MARKET,
        HOUR_BEGINNING,
        Column("transaction_id", Type.TEXT, about="NYISO's number for it", required=True),
        choice("side", "The resource's end of it", ("source", "sink"), required=True),
        mw("mw", "The MW scheduled", required=True),
    ),
    key=("resource", "market", "hour_beginning", "transaction_id", "side"),
    time="hour_beginning",
)

PICKUP_LOG = Table(
    "pickup_log",
    "Pickup log",
    "What NYISO's logs say of reserve pickups. The pickups among the events follow from it.",
    (
        Column("logged", Type.TIME, about="The moment that the message names", required=True),
        choice(
            "pickup_entry",
            "A start, an end, or the size of the interval that begins then",
            ("initiated", "terminated", "small", "large", "max_gen", "zonal"),
            required=True,
        ),
    ),
    key=("logged", "pickup_entry"),
    time="logged",
    public=True,
)

PRICE_NOTICES = Table(
    "price_notices",
    "Price notices",
    "The hours whose prices NYISO has reserved for review, corrected, or released as they were.",
    (
        _MARKET,
        HOUR_BEGINNING,
        choice("notice", "What NYISO said", ("reserved", "corrected", "released"), required=True),
        Column("announced", Type.TIME, about="When it said so"),
    ),
    key=("market", "hour_beginning", "notice"),
    time="hour_beginning",
    public=True,
    settles=False,
)

GENERATOR_LIST = Table(
    "generators",
    "Generator list",
    "NYISO's list of generators, for finding a PTID and a zone by name.",
    (
        Column(
            "name",
            Type.TEXT,
            about="NYISO's name for it",
            required=True,
            synonyms=("generator name", "node name"),
        ),
        Column(
            "ptid",
            Type.PTID,
            about="Its PTID",
            required=True,
            synonyms=("generator ptid", "node id"),
        ),
        Column("zone", Type.ZONE, about="Its load zone", synonyms=("zone name",)),
        Column("subzone", Type.TEXT, about="Its subzone"),
        Column("active", Type.FLAG, about="Whether it is in service"),
    ),
    key=("ptid",),
    public=True,
    settles=False,
)

TABLES = (TRANSACTIONS, PICKUP_LOG, PRICE_NOTICES, GENERATOR_LIST)
