"""The fields of NYISO's Marketplace templates, in order (Market Participants User's Guide, 8).

A field that one of our tables keeps has that column's name. The reader and the writer of uploads
both follow these lists.
"""

from shadowbook.model.tables.bids import QUARTERS, START_POINTS, STEPS

SPARE = ""
MARKET_CODES = {"DAM": "DA", "HAM": "RT"}
MODE_CODES = {"3": "iso_flexible", "4": "self_flexible", "5": "self_fixed", "6": "iso_fixed"}
MANAGEMENT_CODES = {"I": "iso_managed", "S": "self_managed"}
OUTAGE_CODES = {"N": "normal", "P": "planned", "F": "forced"}
#: The most hours for which one row of an upload may stand.
LONGEST_DURATION = 360
#: A download stops at this many rows (8.3.10).
MOST_DOWNLOADED_ROWS = 50_000


def _numbered(name: str, count: int) -> tuple[str, ...]:
    return tuple(f"{name}_{n}" for n in range(1, count + 1))


def _bid(steps: int) -> tuple[str, ...]:
    return (
        *("market", "expiration", "uol_normal_mw", "uol_emergency_mw", "fuel_type", "fuel_price"),
        *("startup_cost", "mode", *QUARTERS, "min_gen_mw", "min_gen_cost"),
        *_numbered("mw", steps),
        *_numbered("price", steps),
        *("nonsync_price", "spin_price", "reserve30_nonsync_price", "reserve30_price"),
        *("regulation_mw", "regulation_price", "movement_price"),
    )


_STORAGE = (
    *("beginning_mwh", "lower_storage_mwh", "upper_storage_mwh"),
    *("energy_management", "lower_limit_mw"),
)
_SITE = ("host_load_mw", "csr_outage", "csr_injection_mw", "csr_withdrawal_mw")
_UPLOADED = ("name", "time", "duration", *_bid(STEPS), *_numbered("opportunity", STEPS), *_STORAGE)
#: By its number of fields. The guide lists 66, and its example has 67 (8.2.1).
GEN_BID_UPLOAD = {66: (*_UPLOADED, *_SITE), 67: (*_UPLOADED, SPARE, *_SITE)}

#: A response has room for a twelfth step, which no bid may use.
_ECHOED = ("name", "ptid", "time", *_bid(STEPS + 1), "bid_id")
GEN_BID_RESPONSE = (
    *(*_ECHOED, "status", "message", *_numbered("opportunity", STEPS + 1)),
    *(*_STORAGE, *_SITE),
)
#: GEN_SCH and GEN_RTD (8.3.1, 8.3.2).
GEN_SCHEDULE = (
    *(*_ECHOED, "energy_award", "nonsync_award", "spin_award", "reserve30_nonsync_award"),
    *("reserve30_award", "regulation_award", "forecast_reserve", *[SPARE] * 4),
    *("status", "message", "advisory"),
)

_COMMITMENT = (
    *("min_run_hours", "min_down_hours", "max_stops", "notification_hours"),
    *(
        f"{name}_{n}"
        for name in ("start_offline", "start_cost", "notice_hours", "notice_offline")
        for n in START_POINTS
    ),
)
UC_DATA_UPLOAD = ("name", *_COMMITMENT)
#: U_COMM, and the response to UC_DATA (8.3.3).
U_COMM = ("name", "ptid", *_COMMITMENT, "commitment_id", "updated_by", "updated_at")

#: 8.3.4
LOAD_SCH = (
    *("name", "ptid", "time", "forecast_mw", "fixed_mw"),
    *(f"cap_{part}_{n}" for n in (1, 2, 3) for part in ("mw", "price")),
    *("interruptible_type", *[SPARE] * 4, "bid_id", "capped_award"),
    *("interruptible_fixed_award", "interruptible_capped_award", "status", "message"),
)
#: 8.3.5
TRAN_SCH = (
    *("time", "name", "ptid", "sink_name", "sink_ptid", "market", *[SPARE] * 5),
    *("priority", "reference", SPARE, "bid_mw", SPARE, SPARE, "bid_id", "transaction_id"),
    *(*[SPARE] * 3, "energy_award", SPARE, SPARE, "status", "message"),
)
_QUALIFIED = ("fixed", "regulation", "nonsync", "nonsync30", "dispatch", "spin", "spin30")
#: Its contact details are never read (8.3.6).
GEN_DETAIL = (
    *("name", "generator_type", "group", SPARE, "zone", "subzone", "active", *[SPARE] * 7),
    *("ptid", "summer_mw", "winter_mw", "summer_icap_mw", "winter_icap_mw", "min_gen_mw"),
    *[SPARE] * 35,
    *(f"{market}_{product}" for market in ("dam", "ham") for product in _QUALIFIED),
)
#: 8.3.7
GEN_OUT = ("name", "winter_mw", "summer_mw", "min_gen_mw", "start", "end", "derating", "message")
