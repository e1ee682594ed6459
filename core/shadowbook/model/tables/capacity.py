"""Installed capacity: ratings, sales, prices and outages."""

from shadowbook.model.columns import MONTH, RESOURCE, Column, Table, choice, mw

AUCTIONS = ("strip", "monthly", "spot", "bilateral")

CAPACITY_SALES = Table(
    "capacity_sales", "Capacity sales", "UCAP sold, by month and auction.",
    (
        RESOURCE,
        MONTH,
        choice("auction", "Where it was sold", AUCTIONS, required=True),
        mw("ucap_mw", "UCAP sold", required=True),
        Column("price", unit="$/kW-month", about="The clearing price", lowest=0, highest=1000),
    ),
    key=("resource", "month", "auction"), time="month",
)  # fmt: skip

TABLES = (CAPACITY_SALES,)
