"""What a Supplier that serves load pays and gets back for capacity (MST 5.14.1.3, 5.14.3)."""

import math
from collections.abc import Iterator

from shadowbook.market.capacity.auction import lies_in
from shadowbook.market.study import Row
from shadowbook.model.market_time import Span
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.capacity import LOCALITIES
from shadowbook.rules.capacity.sales import KW_PER_MW, PER_KW_MONTH
from shadowbook.rules.capacity.seller import Market
from shadowbook.rules.capacity.working import Record, added, cell, under, value
from shadowbook.rules.facts import YES_NO
from shadowbook.terms.term import Label, Term, greatest, where


def _figure(row: Record, column: str, name: str, unit: str, blank: float = math.nan) -> Term:
    lack = f"the {row['locality']} {column} (load_obligations file)"
    label = Label(name.format(row["locality"]), unit, lack=lack)
    return cell("load_obligations", row, column, label, blank)


def _rebate(row: Record, rows: dict[str, Record]) -> Term:
    share = _figure(row, "share_mw", "{} share", "MW")
    text = "Unspent money is rebated in proportion to each LSE's share of the requirement"
    if row["locality"] == "NYCA":
        # G-J holds NYC, so a share of both is counted once.
        local = [name for name in ("G-J" if "G-J" in rows else "NYC", "LI") if name in rows]
        share -= added([_figure(rows[name], "share_mw", "{} share", "MW") for name in local])
        text += ", less its locational requirements"
    pool = _figure(row, "unspent_fees", "unspent", "$") + _figure(
        row, "interest", "interest", "$", 0
    )
    rebate = pool * greatest(share, 0) / _figure(row, "all_shares_mw", "all LSEs' shares", "MW")
    was_short = _figure(row, "had_shortfall", "‹there was a shortfall›", YES_NO)
    return under(where(was_short, rebate, 0), text, "MST 5.14.3.2").named("rebate", "$")


def load_rows(market: Market, month: Span) -> Iterator[Row]:
    filed = market.records.rows("load_obligations").where(month=month.start).records()
    rows, bought = {row["locality"]: row for row in filed}, dict[str, Term]()
    for name in (name for name in reversed(LOCALITIES) if name in rows):
        row = rows[name]
        share = _figure(row, "share_mw", "{} share", "MW")
        short = share - _figure(row, "procured_mw", "{} procured", "MW")
        if inner := [mw for place, mw in bought.items() if lies_in(place, name)]:
            text = "MW paid for in a locality count toward those that hold it"
            short = under(short - added(inner), text, "MST 5.14.1.3", Standing.INTERPRETED)
        bought[name] = greatest(short, 0).named(f"{name} short", "MW")
        lack = f"the {name} spot price for {month} (capacity_prices file)"
        posted = market.spot_prices.get((month.start, name))
        label = Label("spot price", PER_KW_MONTH, lack=lack)
        price = cell("capacity_prices", posted, "spot_price", label)
        text = "The supplemental supply fee is the spot price on each MW short"
        fee = under(-(price * KW_PER_MW * bought[name]), text, "MST 5.14.1.3").named("fee", "$")
        rebate, note = _rebate(row, rows), ""
        if row["had_shortfall"] == 0 and row["unspent_fees"]:
            note = "With no shortfall, unspent money lowers next month's Schedule 1 charge."
        yield {
            "locality": name,
            "share_mw": share,
            "short_mw": bought[name],
            "price": value(price),
            "fee": fee,
            "rebate": rebate,
            "note": note,
            "working": (fee, rebate),
        }
