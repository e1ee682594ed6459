"""An amount that NYISO may charge for a month, apart from the invoice."""

from dataclasses import dataclass
from enum import Enum

from shadowbook.model.market_time import Span
from shadowbook.model.parameters import Standing
from shadowbook.rules.capacity.sales import KW_PER_MW, spot_price
from shadowbook.rules.capacity.seller import Seller
from shadowbook.rules.capacity.working import cents, estimated_note, lacking, missing_note
from shadowbook.terms.term import Term


class Risk(Enum):
    LATE_INFORMATION = ("Late information", "MST 5.12.12.1", Standing.INTERPRETED)
    SRE = ("SRE request not met", "MST 5.12.12.2", Standing.TARIFF)
    EXPORT_CURTAILMENT = ("Short while exports were cut", "MST 5.12.12.2", Standing.TARIFF)
    EXTERNAL_DELIVERY = ("External delivery failed", "MST 5.14.2.2", Standing.INTERPRETED)
    FIRM_FUEL = ("Firm fuel shortfall", "MST 5.14.2.3.5", Standing.TARIFF)
    SCR_PROVISIONAL = ("Provisional ACL shortfall", "MST 5.14.2.3.1", Standing.TARIFF)
    SCR_INCREMENTAL = ("Incremental ACL shortfall", "MST 5.14.2.3.2", Standing.TARIFF)
    SCR_STATUS = ("Change of Status shortfall", "MST 5.14.2.3.3", Standing.TARIFF)
    SCR_PORTFOLIO = ("SCR portfolio shortfall", "MST 5.14.2.3.4", Standing.TARIFF)
    SMALL_SHORTFALLS = ("Small shortfalls added up", "MST 5.14.2.1", Standing.INTERPRETED)
    SCR_SECOND_TEST = ("Second SCR test not reported", "MST 5.12.12.2", Standing.TARIFF)
    SCR_UNREPORTED = ("Change of Status not reported", "MST 5.12.12.2", Standing.TARIFF)
    SCR_ENERGY = ("SCR energy payments recovered", "MST 5.12.12.2", Standing.TARIFF)

    def __init__(self, title: str, section: str, standing: Standing) -> None:
        self.title, self.section, self.standing = title, section, standing


@dataclass(frozen=True)
class Exposure:
    #: A resource, or a zone's portfolio.
    who: str
    month: Span
    risk: Risk
    #: Dollars, positive, with their working.
    amount: Term
    what: str
    #: Why a greater charge stands in its place, if one does.
    set_aside: str = ""
    #: For an SCR's shortfall: its MW of UCAP, before and after they are brought to a step.
    short_mw: tuple[float, float] = (0, 0)

    @property
    def full_cents(self) -> float:
        return cents(self.amount)

    @property
    def cents(self) -> float:
        """The most that NYISO may charge; NaN where that is not known."""
        return 0 if self.set_aside else self.full_cents

    @property
    def note(self) -> str:
        missing = missing_note(lacking(self.amount))
        estimated = estimated_note(self.amount)
        return " ".join(filter(None, (self.what, self.set_aside, missing or estimated)))


def at_spot(seller: Seller, month: Span, multiple: str, mw: Term) -> Term:
    """MW for a month, at the multiple of the spot price that this setting holds."""
    return seller.setting(multiple, month.first_day) * spot_price(seller, month) * KW_PER_MW * mw
