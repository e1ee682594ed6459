"""Inputs to voltage support, black start, load shares and the check of posted prices."""

from shadowbook.model.columns import HOUR_BEGINNING, MONTH, RESOURCE, Column, Table, Type, choice

TESTS = (
    "steady_state",
    "max_lagging",
    "max_leading",
    "contingency",
    "reactive_capability",
    "black_start",
)


def _number(name: str, unit: str, about: str, *, required: bool = False) -> Column:
    return Column(name, Type.NUMBER, unit, about, required, lowest=-1e12, highest=1e12)


def _amount(name: str, unit: str, about: str, *, required: bool = False) -> Column:
    return Column(name, Type.NUMBER, unit, about, required, lowest=0, highest=1e12)


VOLTAGE = Table(
    "voltage",
    "Voltage support",
    "Tested capability, from a month to the end of its year.",
    (
        RESOURCE,
        MONTH,
        _amount("lagging_mvar", "MVAr", "Tested lagging capability", required=True),
        _number("leading_mvar", "MVAr", "Tested leading capability, in either sign"),
        _amount("rate", "$/MVAr-year", "The year's rate; needed from 2016"),
        _amount("contract_mvar", "MVAr", "A non-utility generator's contract capability"),
        Column("icap_supplier", Type.FLAG, about="Blank: yes in months with capacity sales"),
    ),
    key=("resource", "month"),
)

SERVICE_TESTS = Table(
    "service_tests",
    "Service tests",
    "Voltage requests, capability tests and black start tests.",
    (
        RESOURCE,
        Column("time", Type.TIME, about="When it was held", required=True),
        choice("test", "What was asked", TESTS, required=True),
        choice("result", "Blank to work it out from the MVAr", ("pass", "fail")),
        _number("requested_mvar", "MVAr", "The level asked for"),
        _number("actual_mvar", "MVAr", "The level after ten minutes; leading is negative"),
        _amount("replacement_cost", "$", "Lost opportunity cost paid to replacement sources"),
    ),
    key=("resource", "test", "time"),
)

REACTIVE_READINGS = Table(
    "reactive_readings",
    "Reactive test readings",
    "The annual test's 5-minute readings.",
    (
        RESOURCE,
        Column("time", Type.TIME, about="The time of the reading", required=True),
        _number("gross_mw", "MW", "Real power at the terminals", required=True),
        _number("gross_mvar", "MVAr", "Lagging is positive, leading negative", required=True),
        _number("net_mw", "MW", "Real power to the system"),
        _number("net_mvar", "MVAr", "Reactive power to the system"),
        _amount("hydrogen_psia", "psia", "Hydrogen pressure"),
        _amount("terminal_kv", "kV", "Terminal voltage"),
    ),
    key=("resource", "time"),
    time="time",
    settles=False,
)

BLACK_START = Table(
    "black_start",
    "Black start",
    "The approved payment, from a month until the next row.",
    (RESOURCE, MONTH, _amount("annual_payment", "$", "Paid in twelfths", required=True)),
    key=("resource", "month"),
)

MONTHLY_FIGURES = Table(
    "monthly_figures",
    "Monthly market figures",
    "Figures that NYISO posts for each month.",
    (
        MONTH,
        _number("net_benefit_threshold", "$/MWh", "The Monthly Net Benefit Threshold"),
        _amount("black_start_cost", "$", "NYISO's black start costs"),
        _amount("nyca_load_mwh", "MWh", "All load in New York"),
        _amount("owner_black_start_cost", "$", "The Transmission Owner's black start costs"),
        _amount("district_load_mwh", "MWh", "All load in that Transmission District"),
    ),
    key=("month",),
    time="month",
)

HOURLY_TOTALS = Table(
    "hourly_totals",
    "Hourly market totals",
    "The totals that loads and exports take shares of.",
    (
        HOUR_BEGINNING,
        _amount("nyca_load_mwh", "MWh", "All load in New York", required=True),
        _amount("nyca_exports_mwh", "MWh", "All scheduled exports"),
        _number("reserve_cost", "$", "The cost of all reserves, less penalties"),
        _number("regulation_cost", "$", "Regulation payments less charges; negative is a surplus"),
    ),
    key=("hour_beginning",),
    time="hour_beginning",
)

LOCAL_RELIABILITY = Table(
    "local_reliability",
    "Local reliability costs",
    "Hours in which a local rule was applied.",
    (
        HOUR_BEGINNING,
        Column("zone", Type.ZONE, about="The zone that holds the subzone", required=True),
        _amount("reliability_cost", "$", "The cost of the rule", required=True),
        _amount("subzone_load_mwh", "MWh", "All load in the subzone", required=True),
    ),
    key=("zone", "hour_beginning"),
    time="hour_beginning",
)

SHADOW_PRICES = Table(
    "shadow_prices",
    "Reserve shadow prices",
    "The nine shadow prices behind the reserve prices.",
    (
        choice("market", "Which market", ("DA", "RT"), required=True),
        Column(
            "time", Type.TIME, about="Hour beginning (DA) or interval ending (RT)", required=True
        ),
        *(
            _amount(f"sp_{n}", "$/MWh", "As ASM 6.6.1 numbers them", required=True)
            for n in range(1, 10)
        ),
        choice("scarcity_rule", "The scarcity pricing rule in force", ("A", "B")),
        *(
            _amount(
                f"{region}_{product}_cost",
                "$/MWh",
                f"Highest lost opportunity cost of {title} in the {region.title()}",
            )
            for region in ("west", "east")
            for product, title in (("spin", "spinning reserve"), ("reserve30", "30-minute reserve"))
        ),
    ),
    key=("market", "time"),
    time="time",
    settles=False,
)

TABLES = (
    VOLTAGE,
    SERVICE_TESTS,
    REACTIVE_READINGS,
    BLACK_START,
    MONTHLY_FIGURES,
    HOURLY_TOTALS,
    LOCAL_RELIABILITY,
    SHADOW_PRICES,
)
