"""Failed external transactions, and the imbalance of a load that is served under the OATT alone."""

from shadowbook.model.market_time import Grain
from shadowbook.model.parameters import Standing
from shadowbook.rules.catalogue import charge
from shadowbook.rules.demand import hourly_rt_lbmp
from shadowbook.rules.facts import Facts
from shadowbook.rules.inputs.events import during, event_mw
from shadowbook.rules.inputs.output import hourly_mwh
from shadowbook.rules.inputs.prices import hours_long, rt_lbmp
from shadowbook.rules.inputs.schedules import base_point, bilateral_change, da_bilateral
from shadowbook.terms.term import FALSE, ZERO, Term, greatest, total, unless, where


@charge(
    "Failed transaction",
    "MST 4.5.2.2, 4.5.3.2",
    Standing.INTERPRETED,
    Grain.HOUR,
    "Energy",
    ("import", "export"),
)
def failed_transaction(facts: Facts) -> Term:
    """The Financial Impact Charge: the MW that failed checkout, at the congestion that they caused.

    The tariff's congestion component is the negative of the posted one. A wheel through pays on
    both its legs.
    """
    failed, none = during(facts, "failed_checkout"), "it did not fail checkout"
    if failed is FALSE:
        return unless(1, none, ZERO)
    posted = rt_lbmp(facts, "congestion")
    price = greatest(where(facts.is_a("import"), -posted, posted), 0)
    short = greatest(event_mw(facts, "failed_checkout", "RTC schedule") - base_point(facts), 0)
    return unless(~failed, none, -short * price * hours_long(facts))


@charge("OATT imbalance", "ASM 5.1", Standing.INTERPRETED, Grain.HOUR, "Energy", ("load",))
def oatt_imbalance(facts: Facts) -> Term:
    """Withdrawals beyond the bilateral delivery, at 150% of the price and at least $100."""
    delivery = total(
        (da_bilateral(facts) + bilateral_change(facts)) * hours_long(facts), facts.hours
    )
    excess = greatest(hourly_mwh(facts) - delivery, 0).named("excess", "MWh")
    price = greatest(
        facts.setting("oatt_imbalance_multiple") * hourly_rt_lbmp(facts),
        facts.setting("oatt_imbalance_floor"),
    )
    why = "it takes service under the Services Tariff (resources file, column oatt_only)"
    return unless(~facts.is_marked("oatt_only"), why, -excess * price)
