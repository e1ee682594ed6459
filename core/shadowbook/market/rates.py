"""What load pays: capacity fees and rebates, and the Schedule 1 and voltage support rates."""

import math
from collections.abc import Iterator

from shadowbook.market.capacity.load import load_rows
from shadowbook.market.study import (
    LOCALITY,
    NOTE,
    Form,
    Heading,
    Row,
    Sheet,
    Study,
    headings,
    lacks_of,
    total_of,
)
from shadowbook.model.market_time import Span, add_months
from shadowbook.model.money import money, unit_price
from shadowbook.model.tables.market import SERVICE_COSTS
from shadowbook.rules.capacity.seller import Market
from shadowbook.rules.capacity.working import Record, cell, under
from shadowbook.terms.term import Label, Term

_FEES = [
    LOCALITY,
    *headings(Form.NUMBER, share_mw="Your share (MW)", short_mw="Short"),
    Heading("price", "Spot price", Form.PRICE),
    *headings(Form.MONEY, fee="Supplemental supply fee", rebate="Rebate"),
    NOTE,
]
_RATES = [
    Heading("charge", "Charge", Form.TEXT),
    *headings(Form.FINE, rate="Rate ($/MWh)", set_rate="In this book's settings"),
    NOTE,
]


def _rates(market: Market, month: Span) -> Iterator[Row]:
    filed = sorted(market.records.rows("service_costs").records(), key=lambda row: row["month"])
    if not filed:
        return
    before, year = Span.of_month(add_months(month.first_day, -1)), month.first_day.year

    def figure(row: Record | None, column: str, when: object) -> Term:
        declared, lack = SERVICE_COSTS[column], f"{column} for {when} (service_costs file)"
        label = Label(column.replace("_", " "), declared.unit, declared.about, lack)
        return cell("service_costs", row, column, label)

    def rated(charge: str, rate: Term, setting: str = "") -> Row:
        held = market.settings.number(setting, month.first_day) if setting else math.nan
        rate = rate.named("rate", "$/MWh")
        return {"charge": charge, "rate": rate, "set_rate": held, "working": (rate,)}

    prior, parts = next((row for row in filed if row["month"] == before.start), None), []
    for key, title in (("oatt", "OATT"), ("services", "Services Tariff")):
        rate = figure(prior, f"{key}_cost", before) / figure(prior, f"{key}_mwh", before)
        parts.append(under(rate, "The month before's costs, over its billing units", "ASM 2.3.1"))
        yield rated(f"Schedule 1, {title}", parts[-1])
    yield rated("Schedule 1, both", parts[0] + parts[1], "schedule_1_withdrawal_rate")
    this_year = [row for row in filed if Span.of_year(year).start <= row["month"] <= month.start]
    latest = next((row for row in reversed(this_year) if row["voltage_cost"] is not None), None)
    cost, lost, paid, collected, usage = (
        figure(latest, f"voltage_{part}", year)
        for part in ("cost", "opportunity_cost", "paid", "collected", "mwh")
    )
    text = "The year's projected payments and last year's balance, over the year's forecast usage"
    rate = under((cost + lost + paid - collected) / usage, text, "ASM 3.3.5")
    yield rated("Voltage support", rate, "voltage_load_rate")


def load_study(market: Market, month: Span) -> Study:
    no_load = f"Enter your obligations as an LSE for {month.title} to see the fee and the rebates."
    fees = Sheet.of("fees", "Capacity fee and rebates", _FEES, load_rows(market, month), no_load)
    no_costs = "Enter NYISO's service costs and volumes to work out its rates."
    rates = Sheet.of("rates", "Rates", _RATES, _rates(market, month), no_costs)
    said = []
    for key, words in (("fee", "supplemental supply fee is"), ("rebate", "rebates come to")):
        if fees.rows and not math.isnan(amount := total_of(fees, key)):
            said.append(f"The {words} {money(abs(amount))}.")
    for row, name in zip(rates.rows[2:], ("Schedule 1", "Voltage support"), strict=False):
        if not math.isnan(row["rate"]):
            said.append(f"{name} costs {unit_price(row['rate'])} a MWh.")
    lacks = lacks_of(fees, rates)
    notes = [
        "MST 5.14.1.3 and 5.14.3, ASM 2.3 and 3.3.5: tariff. Schedule 1 is as it stood in 2005, "
        "when load paid all of it. None of these figures enters the invoice check."
    ]
    answer = " ".join(filter(None, (*said, lacks))) or f"{no_load} {no_costs}"
    return Study(answer, [fees, rates], notes, needs_look=bool(lacks))
