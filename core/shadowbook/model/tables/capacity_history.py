"""The past seasons from which derating factors and Special Case Resource loads are worked out.

These have no time column, so they are read whole, and old rows add no months to the book.
"""

from shadowbook.model.columns import (
    HOUR_BEGINNING,
    MONTH,
    RESOURCE,
    Column,
    Table,
    Type,
    choice,
    mw,
)
from shadowbook.model.tables.capacity import CAPABILITY_PERIOD


def _hours(name: str, about: str, *, required: bool = False) -> Column:
    return Column(name, Type.NUMBER, "h", about, required, lowest=0, highest=745)


def _count(name: str, about: str) -> Column:
    return Column(name, Type.WHOLE, about=about, lowest=0, highest=10_000)


OPERATING_HOURS = Table(
    "operating_hours",
    "Operating hours",
    "Each month's GADS performance figures.",
    (
        RESOURCE,
        MONTH,
        _hours("service_hours", "Hours synchronized (SH)", required=True),
        _hours("reserve_shutdown_hours", "Hours available but not run (RSH)", required=True),
        _hours("other_available_hours", "Hours pumping or condensing"),
        _count("starts", "Actual starts"),
        _count("attempted_starts", "Blank if every start succeeded"),
    ),
    key=("resource", "month"),
)

PEAK_LOADS = Table(
    "peak_loads",
    "NYCA peak loads",
    "New York's load in at least each season's highest hours.",
    (HOUR_BEGINNING, mw("system_load_mw", "The integrated NYCA load", required=True)),
    key=("hour_beginning",),
)

OUTPUT_HISTORY = Table(
    "output_history",
    "Output history",
    "Past output in peak hours, where no meter file has it.",
    (RESOURCE, HOUR_BEGINNING, mw("net_output_mw", "The hour's net output", required=True)),
    key=("resource", "hour_beginning"),
)

SITE_LOADS = Table(
    "site_loads",
    "Site loads",
    "The load of a Special Case Resource, or of a generator's host.",
    (
        RESOURCE,
        HOUR_BEGINNING,
        mw("metered_load_mw", "The hour's metered load", required=True),
        mw("owner_reduction_mw", "Verified reduction in a Transmission Owner's program"),
        mw("dadrp_mw", "Verified reduction on a Day-Ahead Demand Response schedule"),
        mw("dsasp_baseline_mw", "The DSASP baseline when its dispatch began"),
        mw("called_reduction_mw", "Verified reduction in NYISO's event or test"),
    ),
    key=("resource", "hour_beginning"),
)

AGGREGATION_MEMBERS = Table(
    "aggregation_members",
    "Aggregation members",
    "The DER that an aggregation stacks in time.",
    (
        RESOURCE,
        CAPABILITY_PERIOD,
        Column("member", Type.TEXT, about="The DER's name", required=True),
        mw("member_mw", "What it can provide", required=True),
        Column(
            "member_hours",
            unit="h",
            about="For how long each day",
            required=True,
            lowest=0,
            highest=24,
        ),
        Column("first_month", Type.MONTH, about="The month that it entered, if within the period"),
        Column("last_month", Type.MONTH, about="Its last month, if it left within the period"),
    ),
    key=("resource", "capability_period", "member"),
)

SCR_ENROLLMENTS = Table(
    "scr_enrollments",
    "SCR enrollments",
    "How a Special Case Resource was enrolled each month.",
    (
        RESOURCE,
        MONTH,
        choice("acl_basis", "Where its ACL comes from", ("metered", "provisional"), required=True),
        mw("acl_mw", "The ACL or Provisional ACL as enrolled; blank to work it out"),
        mw("incremental_mw", "The Incremental ACL"),
        mw("icap_increase_mw", "The ICAP added with it after the first test, and sold"),
        mw("status_change_mw", "The reduction in a Change of Status"),
        choice(
            "status_report",
            "When the Change of Status was reported",
            ("before_sale", "after_sale", "unreported"),
        ),
        mw("highest_load_mw", "The month's highest hourly load; blank to use its site loads"),
        mw("metered_demand_mw", "The month's metered demand; needed only before May 2014"),
        Column("second_test_missed", Type.FLAG, about="The period's second test went unreported"),
    ),
    key=("resource", "month"),
)

SCR_REPORTS = Table(
    "scr_reports",
    "SCR performance reports",
    "When the performance data of a call or test reached NYISO. With no row, it was in time.",
    (
        RESOURCE,
        Column("called_on", Type.DAY, about="The day of the call or test", required=True),
        Column("reported_on", Type.DAY, about="The day that the data was sent", required=True),
    ),
    key=("resource", "called_on"),
    time="called_on",
)

TABLES = (
    OPERATING_HOURS,
    PEAK_LOADS,
    OUTPUT_HISTORY,
    SITE_LOADS,
    AGGREGATION_MEMBERS,
    SCR_ENROLLMENTS,
    SCR_REPORTS,
)
