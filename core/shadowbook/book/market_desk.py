"""NYISO's side of the market: auctions, demand curves, area control and reserve clearing."""

from shadowbook.book.desk import Desk


class MarketDesk(Desk):
    pass
