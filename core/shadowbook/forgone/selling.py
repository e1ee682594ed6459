"""Capacity that was not sold, or was sold beyond what the resource had."""

import math

import numpy as np

from shadowbook.forgone.chances import Change, chance
from shadowbook.model.rows import Rows
from shadowbook.model.tables.resources import RESOURCE_TYPES
from shadowbook.rules.capacity import sales
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Market, Seller
from shadowbook.rules.capacity.ucap.qualified import qualification
from shadowbook.rules.capacity.working import to_step, value
from shadowbook.rules.facts import Facts

_CHARGES = ("capacity", "capacity_deficiency")


def _seller(facts: Facts) -> Seller | None:
    """None unless it is rated, and the month's sales are on file: no file is not no sale."""
    seller = Market(facts.records, facts.settings).seller(facts.resource)
    is_known = seller.rating(Season.at(facts.month.start)) is not None
    return seller if is_known and len(facts.records.rows("capacity_sales", facts.month)) else None


def _with_spot_sale(facts: Facts, mw: float) -> Change:
    """A sale with no price of its own is paid the clearing price."""
    month = np.array([facts.month.start])
    texts = {"resource": facts.resource.name, "auction": "spot"}
    sale = {name: np.array([text], dtype=object) for name, text in texts.items()}
    sale |= {"month": month, "ucap_mw": np.array([mw]), "row": np.zeros(1, dtype=np.int64)}
    return Change(
        "capacity_sales", lambda rows: Rows.join(rows.table, [rows, Rows(rows.table, sale)]), month
    )


@chance(
    "Unsold UCAP",
    "Offer all the qualified UCAP in the spot auction (MST 5.14.1.1). What is sold must then be "
    "offered Day-Ahead.",
    _CHARGES,
    RESOURCE_TYPES,
)
def unsold_ucap(facts: Facts) -> Change | None:
    """The UCAP that was qualified and not sold is sold at the month's spot price."""
    if (seller := _seller(facts)) is None:
        return None
    day = facts.month.first_day
    spare = value(qualification(seller, day).ucap) - sales.sold_mw(seller, facts.month)
    step = value(seller.setting("capacity_step", day))
    mw = 0 if math.isnan(spare) else to_step(spare, step, "down")
    return _with_spot_sale(facts, mw) if mw > 0 else None


@chance(
    "UCAP oversold",
    "Sell no more than the qualified UCAP, or buy cover before the spot auction: a shortfall is "
    "charged at more than it earns (MST 5.14.2.1).",
    _CHARGES,
    RESOURCE_TYPES,
)
def oversold_ucap(facts: Facts) -> Change | None:
    """The shortfall is taken off the sales, at the month's spot price."""
    if (seller := _seller(facts)) is None or not sales.sold_mw(seller, facts.month):
        return None
    short = value(sales.shortfall(seller, facts.month))
    return _with_spot_sale(facts, -short) if short > 0 else None
