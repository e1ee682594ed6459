"""A cleared hour as rows, each with its working."""

from collections.abc import Iterable, Iterator, Mapping

from shadowbook.market.reserves.clearing import Hour
from shadowbook.market.reserves.requirements import REGULATION
from shadowbook.market.study import NOTE, RESOURCE, Form, Heading, Row, Sheet, headings
from shadowbook.model.parameters import Standing
from shadowbook.rules.capacity.working import added, cents, derived, stated, under, value
from shadowbook.rules.reserve_prices import REQUIREMENTS
from shadowbook.terms.term import Term, greatest

Prices = Mapping[tuple[str, str], float]
_PRODUCTS = {
    "spin": "Spinning",
    "nonsync": "Non-synchronized",
    "reserve30": "30-minute",
    "regulation": "Regulation",
}
_POSTED = [(region, product) for region in ("west", "east") for product in list(_PRODUCTS)[:3]]
_HOUR, _PRODUCT = Heading("hour", "Hour", Form.HOUR), Heading("product", "Product", Form.TEXT)
_REVENUE = Heading("revenue", "Revenue", Form.MONEY)
_SUMMARY = [
    RESOURCE,
    _PRODUCT,
    *headings(Form.NUMBER, hours_offered="Hours offered", hours_picked="Picked"),
    Heading("hours_open", "Could be picked"),
    *headings(Form.PRICE, offer="Median offer", highest_offer="Picked below (median)"),
    _REVENUE,
]
_AWARDS = [
    _HOUR,
    RESOURCE,
    _PRODUCT,
    *headings(Form.PRICE, offer="Offer", highest_offer="Picked below"),
    Heading("award_mw", "Award (MW)"),
    *headings(Form.PRICE, price="Price", opportunity_cost="Lost on energy"),
    _REVENUE,
    NOTE,
]
_PRICES = [
    _HOUR,
    *(Heading(f"{r}_{p}", f"{r.title()} {_PRODUCTS[p].lower()}", Form.PRICE) for r, p in _POSTED),
    Heading("regulation", "Regulation", Form.PRICE),
]
_NEEDS = [
    _HOUR,
    Heading("requirement", "Requirement", Form.TEXT),
    *headings(Form.NUMBER, target_mw="Target (MW)", scheduled_mw="Scheduled", short_mw="Short"),
    Heading("shadow_price", "Shadow price", Form.PRICE),
]


def _price(hour: Hour, prices: Prices, region: str, product: str) -> Term:
    titles = {requirement.number: requirement.title for requirement in hour.requirements}
    numbers = (REGULATION,) if product == "regulation" else REQUIREMENTS[region, product]
    about = "The cost of one more MW toward it"
    parts = [
        stated(f"{titles[n]} shadow price", hour.shadow_prices[n], "$/MWh", about) for n in numbers
    ]
    text = "A price is the sum of the shadow prices of the requirements that it helps to meet"
    price = under(added(parts), text, "ASM 4.5.1" if product == "regulation" else "ASM 6.6.1")
    if prices[region, product] > value(price) + 1e-9:
        cost = stated("highest lost opportunity cost", prices[region, product], "$/MWh")
        price = under(greatest(price, cost), "Scarcity pricing raises it", "ASM 4.6.2, 6.7.2")
    name = "regulation" if product == "regulation" else f"{region}ern {_PRODUCTS[product].lower()}"
    exact = price.named(f"{name} price, unrounded", "$/MWh")
    return derived(f"{name} price", cents(exact) / 100, "$/MWh", "To the cent", exact)


def price_row(time: int, hour: Hour, prices: Prices) -> Row:
    row = {
        f"{region}_{product}": _price(hour, prices, region, product) for region, product in _POSTED
    }
    if REGULATION in hour.shadow_prices:
        row["regulation"] = _price(hour, prices, "east", "regulation")
    numbers = {"regulation": float("nan")} | {key: value(price) for key, price in row.items()}
    return {"hour": time, **numbers, "working": (row["east_spin"],)}


def requirement_rows(time: int, hour: Hour) -> Iterator[Row]:
    for requirement in hour.requirements:
        scheduled = hour.scheduled_mw(requirement.number)
        yield {
            "hour": time,
            "requirement": requirement.title,
            "target_mw": requirement.target,
            "scheduled_mw": scheduled,
            "short_mw": max(round(value(requirement.target) - scheduled, 2), 0),
            "shadow_price": hour.shadow_prices[requirement.number],
            "working": (requirement.target,),
        }


def award_rows(time: int, hour: Hour, n: int, prices: Prices) -> Iterator[Row]:
    unit = hour.suppliers[n]
    for product, offer in unit.services.items():
        if product == "regulation" and REGULATION not in hour.shadow_prices:
            continue
        price = _price(hour, prices, "west" if unit.region == "west" else "east", product)
        if unit.region == "island" and product != "regulation":
            price = under(price, "Long Island is paid the Eastern price", "ASM 6.5.2")
        text = "Services are cleared together at least cost, with energy at a fixed LBMP"
        award = stated("award", hour.award_mw(n, product), "MW")
        revenue = (under(award, text, "ASM 6.3.1", Standing.RECONSTRUCTED) * price).named(
            "revenue", "$"
        )
        highest, note = hour.highest_offer(n, product), ""
        if highest != highest:
            note = "It is running, with no room for it." if hour.is_running(n) else "It is off."
        elif highest < 0:
            note = "It earns more from energy or another service."
        yield {
            "hour": time,
            "resource": unit.name,
            "product": _PRODUCTS[product],
            "offer": offer.price,
            "highest_offer": highest if highest >= 0 else float("nan"),
            "award_mw": value(award),
            "price": value(price),
            "opportunity_cost": hour.opportunity_cost(n),
            "revenue": cents(revenue),
            "note": note,
            "working": (revenue,),
        }


def sheets_of(
    summary: Iterable[Row], awards: Iterable[Row], prices: Iterable[Row], needs: Iterable[Row]
) -> list[Sheet]:
    none = "None of your bids for this day has an availability bid."
    return [
        Sheet.of("summary", "Your offers", _SUMMARY, summary, none),
        Sheet.of("awards", "Hour by hour", _AWARDS, awards, none),
        Sheet.of("prices", "Prices", _PRICES, prices),
        Sheet.of("requirements", "Requirements", _NEEDS, needs),
    ]
