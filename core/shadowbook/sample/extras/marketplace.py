"""Made-up files in the layouts of NYISO's Marketplace and its public logs."""

from pathlib import Path

from shadowbook.model.market_time import clock
from shadowbook.model.marketplace import TRAN_SCH
from shadowbook.sample.resources import HYDRO
from shadowbook.sample.supplier import Supplier


def _stamp(time: int) -> str:
    return f"{clock(time):%m/%d/%Y %H:%M:%S}"


def write(supplier: Supplier, folder: Path) -> None:
    market = supplier.market
    start, end = market.pickup.start, market.pickup.end
    noticed, named = market.time(12, 16), f"{clock(market.time(11, 0)):%B %d, %Y}"
    logs = {
        "RealTimeEvents": [
            (start, "NYISO has initiated reserve pick-up."),
            (end, "NYISO has terminated reserve pick-up."),
        ],
        "OperMessages": [
            (noticed, f"NYISO is reserving HB 17 in the {named} Real-Time Market."),
            (
                noticed + 86_400,
                f"NYISO is releasing prices in HB 17 in the {named} Real-Time Market.",
            ),
            (end, f"{_stamp(start)} NYISO large event reserve pick-up executed."),
        ],
    }
    for name, messages in logs.items():
        lines = ["Timestamp,Message", *(f'{_stamp(time)},"{text}"' for time, text in messages)]
        (folder / f"made_up_{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    schedules = supplier.table("schedules")
    on_the_day = schedules["hour_beginning"].between(market.time(24, 0), market.time(24, 23))
    sold = schedules[on_the_day & (schedules["resource"] == HYDRO) & (schedules["energy_mw"] >= 5)]
    lines = [
        f"TIME_STAMP={_stamp(market.time(23, 12))[:-3]}",
        "BID_TYPE=TRAN_SCH",
        f"DATA_ROWS={len(sold)}",
    ]
    for row in sold.to_dict("records"):
        bid = {
            "time": _stamp(row["hour_beginning"]),
            "name": row["resource"],
        }
        bid |= {
            "market": "DAM",
            "sink_name": "A buyer",
            "transaction_id": "1",
            "status": "BID ACCEPTED",
        }
        bid["energy_award"] = "5"
        lines.append(",".join(bid.get(name, "") for name in TRAN_SCH))
    (folder / "made_up_TRAN_SCH.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")
