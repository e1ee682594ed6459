"""The market's supply stack in one hour, from NYISO's masked bids, and our place in it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Floats
from shadowbook.model.curves import Curves
from shadowbook.model.rows import Rows


def blocks_of(bids: Rows) -> tuple[Floats, Floats]:
    """The MW and price of each block that the bids inject. Self-committed MW are priced −inf.

    Minimum generation is priced at its cost for each MW. Start-up costs are not published.
    """
    top, curves = np.nan_to_num(bids["uol_normal_mw"]).clip(0), Curves.of(bids)
    level, fixed = np.nan_to_num(bids["min_gen_mw"]), bids["mode"] == "self_fixed"
    own = fixed | (bids["mode"] == "self_flexible")
    committed = np.where(np.isnan(bids["self_commit_mw"]), level, bids["self_commit_mw"])
    base = np.clip(np.where(own, committed, level), 0, top)
    base_price = np.where(own, -np.inf, np.nan_to_num(bids["min_gen_cost"]) / np.fmax(level, 1e-9))
    top = np.where(fixed | ~curves.exists, base, top)
    inner = np.clip(np.nan_to_num(curves.tops[:, :-1]), base[:, None], top[:, None])
    edges = np.maximum.accumulate(np.column_stack([top * 0, base, inner, top]), axis=1)
    widths, prices = np.diff(edges, axis=1), np.column_stack([base_price, curves.prices])
    return widths[widths > 0], prices[widths > 0]


@dataclass(frozen=True)
class SupplyStack:
    hour: int
    generators: int
    #: MW that run at any price. The priced blocks are stacked on top of them.
    self_committed_mw: float
    #: The running total at the top of each priced block, cheapest first.
    tops_mw: Floats
    prices: Floats

    @classmethod
    def of(cls, bids: Rows) -> "SupplyStack":
        widths, prices = blocks_of(bids)
        priced = np.isfinite(prices)
        base, order = float(widths[~priced].sum()), np.argsort(prices[priced], kind="stable")
        tops = base + np.cumsum(widths[priced][order])
        return cls(int(bids.times[0]), len(bids), base, tops, prices[priced][order])

    @property
    def total_mw(self) -> float:
        return float(np.append(self.self_committed_mw, self.tops_mw)[-1])

    def place(self, bid: Rows) -> pd.DataFrame:
        """mw, price, cheaper_mw and share: each priced block of a bid, and the market below it."""
        widths, prices = blocks_of(bid)
        widths, prices = widths[np.isfinite(prices)], prices[np.isfinite(prices)]
        totals = np.append(self.self_committed_mw, self.tops_mw)
        cheaper = totals[np.searchsorted(self.prices, prices, side="left")]
        share = cheaper / (self.total_mw or np.nan)
        return pd.DataFrame({"mw": widths, "price": prices, "cheaper_mw": cheaper, "share": share})
