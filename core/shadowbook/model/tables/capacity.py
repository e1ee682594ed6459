"""Installed capacity: ratings, sales, prices and outages, and what puts a sale at risk."""

from dataclasses import replace

from shadowbook.model.columns import (
    END,
    HOUR_BEGINNING,
    MONTH,
    RESOURCE,
    START,
    Column,
    Table,
    Type,
    choice,
    mw,
)

AUCTIONS = ("strip", "monthly", "spot", "bilateral")
#: Each locality comes after the one that holds it.
LOCALITIES = ("NYCA", "G-J", "NYC", "LI")
AGGREGATED = ("generator", "storage", "wind", "solar", "landfill_gas")
CALLS = ("sre_request", "export_curtailment", "delivery_failure", "scr_test", "edrp")
FILINGS = (
    "requested_information",
    "dmnc_test",
    "maintenance_schedule",
    "return_date",
    "operating_data",
    "cris_transfer",
    "external_certification",
    "capacity_certification",
    "transmission_owner",
)
CAPABILITY_PERIOD = Column(
    "capability_period", Type.SEASON, about="Summer 2025, or Winter 2025-26", required=True
)


def share(name: str, about: str, highest: float = 1) -> Column:
    return Column(name, about=about, lowest=0, highest=highest)


def _price(name: str, about: str, *, required: bool = False) -> Column:
    return Column(name, Type.NUMBER, "$/kW-month", about, required, lowest=0, highest=1000)


RATINGS = Table(
    "ratings",
    "Capacity ratings",
    "What each resource may sell, by Capability Period. A retest or derate is another row.",
    (
        RESOURCE,
        CAPABILITY_PERIOD,
        mw(
            "dmnc_mw",
            "Tested capability; DMGC behind the meter; nameplate for wind and solar",
            required=True,
        ),
        mw("cris_mw", "Capacity Resource Interconnection Service; blank if it sets no limit"),
        replace(
            share("derating_factor", "As NYISO gave it; blank to work it out"), synonyms=("eford",)
        ),
        share("accreditation_factor", "Capacity Accreditation Factor; needed from May 2024", 2),
        Column(
            "duration_hours",
            unit="h",
            about="Energy Duration Limitation; blank for none",
            lowest=0,
            highest=24,
        ),
        choice("locality", "Where it clears, if not by its zone (a UDR)", LOCALITIES),
        mw("duct_firing_mw", "Output added by duct burners that are qualified for reserves"),
        mw("peak_firing_mw", "Output added by peak firing, on a fixed block unit"),
        mw("ten_minute_mw", "10-minute non-synchronized reserve that it can supply"),
        mw("firm_mw", "Firm fuel capability elected"),
        share("firm_factor", "The accreditation factor of the firm class", 2),
        share("nonfirm_factor", "The accreditation factor of the non-firm class", 2),
        mw("alternate_fuel_mw", "A dual fuel unit's test on its alternate fuel"),
        mw("injection_limit_mw", "Given only for behind-the-meter net generation"),
        mw("host_load_mw", "Average Coincident Host Load; blank to work it out"),
        share("host_load_adjustment", "Multiplies a worked host load for weather and growth", 2),
        Column(
            "from",
            Type.DAY,
            about="The first day on which the row holds; blank for the whole period",
            synonyms=("from day", "effective date", "effective from"),
        ),
        mw("previous_ucap_mw", "If added on an early test: the last like period's UCAP, or 0"),
        mw("edr_mw", "The External-to-ROS Deliverability Rights that an import uses"),
        share("edr_availability", "NYISO's availability factor for the interface of those rights"),
        choice("aggregation_of", "What all of an aggregation's members are", AGGREGATED),
        Column("rmr", Type.FLAG, about="It runs under a Reliability Must Run agreement"),
    ),
    key=("resource", "capability_period", "from"),
)

CAPACITY_SALES = Table(
    "capacity_sales",
    "Capacity sales",
    "UCAP sold, by month and auction.",
    (
        RESOURCE,
        MONTH,
        choice("auction", "Where it was sold", AUCTIONS, required=True),
        mw("ucap_mw", "UCAP sold", required=True),
        _price("price", "The clearing price"),
        Column(
            "sold_on",
            Type.DAY,
            about="The day of the auction or deal, which tells two sales apart",
            synonyms=("auction date", "sale date", "trade date", "date sold", "date"),
        ),
        Column(
            "sale_number",
            Type.TEXT,
            about="Any number or name that tells two sales apart",
            synonyms=("sale id", "award id", "auction id", "transaction id", "number"),
        ),
    ),
    key=("resource", "month", "auction", "sold_on", "sale_number"),
    time="month",
    repeats=True,
    reissue_scope=("resource",),
)

CAPACITY_PRICES = Table(
    "capacity_prices",
    "Capacity prices",
    "The spot auction's clearing prices.",
    (
        MONTH,
        choice("locality", "Where it cleared", LOCALITIES, required=True),
        replace(_price("spot_price", "The Market-Clearing Price", required=True), gaps=True),
    ),
    key=("month", "locality"),
    time="month",
)

OUTAGES = Table(
    "outages",
    "Outages",
    "Outages and derates that were declared to NYISO.",
    (
        RESOURCE,
        START,
        END,
        mw("outage_mw", "The capability that was unavailable", required=True),
        Column(
            "outage_type",
            Type.TEXT,
            about="forced, planned, maintenance or ineligible, or a GADS event type",
        ),
        Column("cause_code", Type.TEXT, about="The GADS cause code"),
        Column("beyond_step_up", Type.FLAG, about="It failed at or beyond the step-up transformer"),
    ),
    key=("resource", "start"),
    time="start",
    until="end",
    repeats=True,
    reissue_scope=("resource",),
)

CAPACITY_PURCHASES = Table(
    "capacity_purchases",
    "Shortfall cover",
    "UCAP bought to cover a shortfall.",
    (
        RESOURCE,
        MONTH,
        mw("purchased_mw", "UCAP bought and certified; 0 for none", required=True),
        Column(
            "known_before_auction",
            Type.FLAG,
            about="NYISO knew of what is left short before the spot auction",
        ),
    ),
    key=("resource", "month"),
    time="month",
)

SITE_LIMITS = Table(
    "site_limits",
    "Co-located limits",
    "A co-located site's Day-Ahead CSR Scheduling Limits.",
    (
        Column("site", Type.TEXT, about="As in the resources file", required=True),
        HOUR_BEGINNING,
        mw("injection_limit_mw", "CSR injection Scheduling Limit", required=True),
        mw("withdrawal_limit_mw", "CSR withdrawal Scheduling Limit, in either sign", signed=True),
        mw("derate_mw", "The declared derate of the interconnection"),
    ),
    key=("site", "hour_beginning"),
    time="hour_beginning",
)

CAPACITY_CALLS = Table(
    "capacity_calls",
    "Capacity calls",
    "What NYISO asked of capacity suppliers. With no resource and no zone, it applies to all.",
    (
        choice("call", "What happened", CALLS, required=True),
        START,
        END,
        replace(RESOURCE, required=False),
        Column("zone", Type.ZONE, about="The zone that it applies to"),
        mw("delivered_mw", "What an import delivered; blank to use its dispatch"),
        mw("excused_mw", "MW beyond the Supplier's control, or bid and not scheduled"),
        Column("proxy_ptid", Type.PTID, about="The proxy bus at which exports were curtailed"),
    ),
    key=("call", "resource", "zone", "start"),
    time="start",
    until="end",
    reissue_scope=(),
)

LATE_FILINGS = Table(
    "late_filings",
    "Late filings",
    "Information that reached NYISO after it was due.",
    (
        RESOURCE,
        choice("filing", "What was due", FILINGS, required=True),
        Column("due_on", Type.DAY, about="The last day on which it was in time", required=True),
        Column("provided_on", Type.DAY, about="Blank while it is still owed"),
    ),
    key=("resource", "filing", "due_on"),
    settles=False,
)

FIRM_FUEL = Table(
    "firm_fuel",
    "Firm fuel failures",
    "Elected firm fuel that was not validated or not kept.",
    (
        RESOURCE,
        MONTH,
        choice(
            "fuel_failure",
            "One not validated counts for its whole Capability Year, or until it is restored",
            ("not_validated", "not_maintained", "restored"),
            required=True,
        ),
        mw("firm_held_mw", "The firm capability that was validated or kept", required=True),
        Column("third_party", Type.FLAG, about="NYISO confirmed that a third party caused it"),
    ),
    key=("resource", "month", "fuel_failure"),
)

DEMAND_CURVES = Table(
    "demand_curves",
    "Demand curves",
    "A curve as NYISO posted it, from a month to the end of its Capability Period.",
    (
        MONTH,
        choice("locality", "Whose curve it is", LOCALITIES, required=True),
        mw("peak_load_mw", "The forecast peak load", required=True),
        share("requirement", "The ICAP requirement as a share of that load", 2),
        share("translation_factor", "The locality's ICAP to UCAP translation factor"),
        _price("reference_price", "The ICAP price at 100% of the requirement"),
        _price("maximum_price", "The ICAP price at the top of the curve"),
        Column(
            "zero_crossing",
            about="The share of the requirement at which the price is zero",
            lowest=1.001,
            highest=2,
        ),
        share("peaker_factor", "The peaking plant's accreditation factor"),
        share("peaker_derating", "The peaking plant's derating factor"),
        mw("supply_mw", "The UCAP expected in the locality, with those inside it"),
    ),
    key=("month", "locality"),
    settles=False,
)

TABLES = (
    RATINGS,
    CAPACITY_SALES,
    CAPACITY_PRICES,
    OUTAGES,
    CAPACITY_PURCHASES,
    SITE_LIMITS,
    CAPACITY_CALLS,
    LATE_FILINGS,
    FIRM_FUEL,
    DEMAND_CURVES,
)
