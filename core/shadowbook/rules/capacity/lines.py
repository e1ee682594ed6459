"""The invoice's two capacity lines (MST 5.14)."""

from shadowbook.model.market_time import Grain
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.resources import RESOURCE_TYPES
from shadowbook.rules.capacity.sales import deficiency, revenue, sold_mw
from shadowbook.rules.capacity.seller import Market, Seller
from shadowbook.rules.catalogue import AsBilled, charge
from shadowbook.rules.unit import Unit, shared
from shadowbook.terms.term import ZERO, Provision, Term

_UNSOLD = Provision("it sold no capacity for this month", stops=True)


@shared
def _seller(unit: Unit) -> Seller | None:
    """None if it sold nothing. With no sales on file at all, that cannot be known."""
    seller = Market(unit.records, unit.settings).seller(unit.resource)
    if unit.describing:
        return seller
    if not len(unit.records.rows("capacity_sales", unit.month)):
        raise AsBilled("supply the month's capacity sales (capacity_sales file)")
    return seller if sold_mw(seller, unit.month) else None


@charge(
    "Capacity", "MST 5.14.1.1", Standing.TARIFF, Grain.MONTH, "Capacity", RESOURCE_TYPES,
    needs_data=False,
)  # fmt: skip
def capacity(unit: Unit) -> Term:
    """UCAP sold in NYISO's auctions, each at its price. NYISO does not pay for bilateral sales."""
    seller = _seller(unit)
    return revenue(seller, unit.month) if seller else ZERO.citing(_UNSOLD)


@charge(
    "Capacity deficiency", "MST 5.14.2.1", Standing.TARIFF, Grain.MONTH, "Capacity",
    RESOURCE_TYPES, needs_data=False,
)  # fmt: skip
def capacity_deficiency(unit: Unit) -> Term:
    """UCAP sold beyond what it is qualified for and has bought, at a multiple of the spot price."""
    seller = _seller(unit)
    unit.settings_read |= {"capacity_deficiency_multiple", "shortfall_rounding"}
    return deficiency(seller, unit.month) if seller else ZERO.citing(_UNSOLD)
