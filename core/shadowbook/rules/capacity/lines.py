"""The invoice's two capacity lines (MST 5.14)."""

from shadowbook.model.market_time import Grain, Span
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.resources import RESOURCE_TYPES
from shadowbook.rules.capacity.sales import deficiency, revenue, sold_mw
from shadowbook.rules.capacity.seller import Market, Seller
from shadowbook.rules.capacity.working import assumed
from shadowbook.rules.catalogue import AsBilled, charge
from shadowbook.rules.facts import Facts, shared
from shadowbook.terms.term import ZERO, Provision, Term

_UNSOLD = Provision("it sold no capacity for this month", stops=True)


@shared
def _seller(facts: Facts) -> Seller | None:
    """None if it sold nothing. With no sales on file at all, that cannot be known."""
    seller = Market(facts.records, facts.settings).seller(facts.resource)
    if facts.describing:
        return seller
    if not len(facts.records.rows("capacity_sales", facts.month)):
        raise AsBilled("supply the month's capacity sales (capacity_sales file)")
    has_rows = seller.in_month("capacity_sales", facts.month)
    if not has_rows and facts.is_billed("capacity", "capacity_deficiency"):
        raise AsBilled("supply its capacity sales for the month, or 0 (capacity_sales file)")
    return seller if sold_mw(seller, facts.month) else None


def _other_deficiencies(seller: Seller, month: Span) -> str:
    """The section of any other deficiency charge that NYISO may have put on the same line."""
    seller = seller.during(month)
    if seller.resource.type == "scr":
        return "MST 5.14.2.3"
    if not seller.is_external:
        return ""
    calls = set(seller.declared("capacity_calls", month)["call"].tolist())
    if "sre_request" in calls or len(seller.declared("events", month, event="sre")):
        return "MST 5.12.12.2"
    return "MST 5.14.2.2" if "delivery_failure" in calls else ""


@charge(
    "Capacity",
    "MST 5.14.1.1",
    Standing.TARIFF,
    Grain.MONTH,
    "Capacity",
    RESOURCE_TYPES,
    needs_data=False,
)
def capacity(facts: Facts) -> Term:
    """UCAP sold in NYISO's auctions, each at its price. NYISO does not pay for bilateral sales."""
    seller = _seller(facts)
    return revenue(seller, facts.month) if seller else ZERO.citing(_UNSOLD)


@charge(
    "Capacity deficiency",
    "MST 5.14.2.1",
    Standing.TARIFF,
    Grain.MONTH,
    "Capacity",
    RESOURCE_TYPES,
    needs_data=False,
)
def capacity_deficiency(facts: Facts) -> Term:
    """UCAP sold beyond what it is qualified for and has bought, at a multiple of the spot price.

    An ineligible unit qualifies for none (MST 5.12.1). Capacity added on an early test is short by
    no more than was added (5.12.8, interpreted).
    """
    seller = _seller(facts)
    facts.settings_read |= {"capacity_deficiency_multiple", "shortfall_rounding"}
    if seller is None:
        return ZERO.citing(_UNSOLD)
    charged, section = deficiency(seller, facts.month), _other_deficiencies(seller, facts.month)
    if section and facts.is_billed("capacity_deficiency"):
        text = "any other deficiency is taken to be billed apart (Capacity page, other exposure)"
        return assumed(charged, text, section)
    return charged
