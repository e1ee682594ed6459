"""What the models of the capacity market read. No settled amount depends on it."""

from dataclasses import replace

from shadowbook.model.columns import MONTH, RESOURCE, Column, Table, Type, choice, mw, size
from shadowbook.model.tables.capacity import LOCALITIES

#: The Mitigated Capacity Zones.
MITIGATED = ("NYC", "G-J")


def _price(name: str, about: str, *, required: bool = False) -> Column:
    return Column(name, Type.NUMBER, "$/kW-month", about, required, lowest=0, highest=1000)


def _requested(name: str, about: str, *, required: bool = False) -> Column:
    """No entity may ask for more than the whole (MST 5.12.2.3.3)."""
    return replace(mw(name, about, required=required), highest=1090)


SPOT_OFFERS = Table(
    "spot_offers",
    "Spot auction offers",
    "Offers into the ICAP Spot Market Auction: yours, and any that you expect of others.",
    (
        MONTH,
        replace(RESOURCE, required=False, about="Your resource; blank for another seller's offer"),
        choice("locality", "Where another seller's UCAP is; NYCA for Rest of State", LOCALITIES),
        mw("offered_mw", "The UCAP in this step of the offer", required=True),
        _price("offer_price", "Its price", required=True),
    ),
    key=("month", "resource", "locality", "offer_price"),
    repeats=True,
    reissue_scope=("month",),
    settles=False,
)

CAPACITY_EXPORTS = Table(
    "capacity_exports",
    "Capacity exports",
    "UCAP sold outside its zone, or to its own host load.",
    (
        RESOURCE,
        MONTH,
        mw("exported_mw", "The UCAP equivalent of the sale", required=True),
        _price("external_price", "What it earns there, net of costs"),
        mw("buyout_mw", "What could have been bought back in time; 0 for none"),
        Column("comparison_period", Type.TEXT, about="A name shared by months committed as one"),
        _price("projected_price", "The spot price that NYISO projected when asked in advance"),
        Column("host_load", Type.FLAG, about="Sold to the host load behind the meter"),
        Column("cleared_by_nyiso", Type.FLAG, about="NYISO found that sale to be no withholding"),
    ),
    key=("resource", "month"),
    settles=False,
)

CRIS_REQUESTS = Table(
    "cris_requests",
    "External CRIS requests",
    "Every entity's request for External CRIS Rights over the Quebec interface.",
    (
        Column("entity", Type.TEXT, about="Who asks", required=True),
        replace(size("commitment_years", "years", "Summers committed", 100), required=True),
        _requested("summer_request_mw", "Asked for the summer", required=True),
        _requested("summer_minimum_mw", "The least that it will take; blank for any"),
        _requested("winter_request_mw", "Asked for its Specified Winter Months"),
        _requested("winter_minimum_mw", "The least that it will take; blank for any"),
    ),
    key=("entity",),
    settles=False,
)

EXTERNAL_CRIS = Table(
    "external_cris",
    "External CRIS Rights",
    "Your commitment, for each summer month and each Specified Winter Month.",
    (
        RESOURCE,
        MONTH,
        mw("committed_mw", "The UCAP committed", required=True),
        choice("commitment", "How it is committed", ("contract", "non_contract"), required=True),
        _price("external_auction_price", "The latest clearing price in its own market"),
        _price("reservation_cost", "Transmission reservation there; blank for none"),
    ),
    key=("resource", "month"),
    settles=False,
)

LOAD_OBLIGATIONS = Table(
    "load_obligations",
    "Load's capacity obligations",
    "Your share of each requirement as an LSE. Each locality includes those inside it.",
    (
        MONTH,
        choice("locality", "Whose requirement it is", LOCALITIES, required=True),
        mw("share_mw", "Your share of the UCAP requirement", required=True),
        mw("procured_mw", "What you held toward it after the spot auction", required=True),
        mw("all_shares_mw", "All LSEs' shares; for NYCA, less their locational requirements"),
        size("unspent_fees", "$", "Fees and deficiency charges that NYISO did not spend", 1e10),
        size("interest", "$", "The interest on them; blank for none", 1e10),
        Column("had_shortfall", Type.FLAG, about="There was a shortfall of UCAP in the month"),
    ),
    key=("month", "locality"),
    settles=False,
)

SERVICE_COSTS = Table(
    "service_costs",
    "Service costs",
    "The costs and volumes from which NYISO sets its Schedule 1 and voltage support rates.",
    (
        MONTH,
        size("oatt_cost", "$", "The month's costs allocated to the OATT", 1e10),
        size("oatt_mwh", "MWh", "Its withdrawals, exports and wheels through", 1e10),
        size("services_cost", "$", "The month's costs allocated to the Services Tariff", 1e10),
        size("services_mwh", "MWh", "Its withdrawals, and purchases for load outside", 1e10),
        size("voltage_cost", "$", "The year's projected payments for voltage support", 1e10),
        size("voltage_opportunity_cost", "$", "The year's projected lost opportunity costs", 1e10),
        size("voltage_paid", "$", "Paid to Suppliers in the year before", 1e10),
        size("voltage_collected", "$", "Collected in the year before, with penalties", 1e10),
        size("voltage_mwh", "MWh", "The year's forecast load, exports and wheels", 1e10),
    ),
    key=("month",),
    settles=False,
)

TABLES = (
    SPOT_OFFERS,
    CAPACITY_EXPORTS,
    CRIS_REQUESTS,
    EXTERNAL_CRIS,
    LOAD_OBLIGATIONS,
    SERVICE_COSTS,
)
