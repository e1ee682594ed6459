"""How long is left to challenge a month. The defaults are reconstructed: check the tariff."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from shadowbook.model.market_time import Span, add_months
from shadowbook.model.parameters import Settings
from shadowbook.model.words import count
from shadowbook.reconcile.invoices.calendar import monthly_invoice_date


@dataclass(frozen=True)
class MonthState:
    closed: bool
    invoiced_on: date
    challenge_by: date
    meter_by: date
    #: Whether the user gave the deadline.
    is_stated: bool

    def countdown(self, today: date) -> str:
        def left(what: str, deadline: date) -> str:
            days, shown = (deadline - today).days, f"{deadline.day} {deadline:%b %Y}"
            return (
                f"{what} closed on {shown}"
                if days < 0
                else f"{what} by {shown} ({count(days, 'day')} left)"
            )

        text = f"{left('Challenge', self.challenge_by)}; {left('meter data', self.meter_by)}."
        return text if self.is_stated else f"{text} These dates are reconstructed."


def month_state(month: Span, settings: Settings, saved: dict[str, Any]) -> MonthState:
    first = month.first_day

    def stated(name: str, otherwise: date) -> date:
        return date.fromisoformat(saved[name]) if saved.get(name) else otherwise

    invoiced = stated("invoiced_on", monthly_invoice_date(first))
    months = int(settings.number("challenge_months", first))
    last_day = add_months(invoiced, months + 1) - timedelta(days=1)
    challenge = last_day.replace(day=min(invoiced.day, last_day.day))
    meter = invoiced + timedelta(days=settings.number("meter_challenge_days", first))
    return MonthState(
        bool(saved.get("closed")),
        invoiced,
        stated("challenge_by", challenge),
        stated("meter_by", meter),
        bool(saved.get("challenge_by")),
    )
