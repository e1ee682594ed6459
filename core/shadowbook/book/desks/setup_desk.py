"""Setting a book up: the company, its resources, and each month's checklist."""

import time
from dataclasses import asdict, dataclass
from datetime import date

from shadowbook.book.desks.data_desk import DataDesk
from shadowbook.book.desks.desk import Desk
from shadowbook.book.desks.review_desk import ReviewDesk
from shadowbook.book.intake.checklist import HERE, Item, as_checked, month_items
from shadowbook.book.intake.locations import Location, all_locations
from shadowbook.model.company import Company
from shadowbook.model.market_time import Span, add_months, clock
from shadowbook.model.tables.resources import RESOURCES
from shadowbook.reports.data_files import cell_text


@dataclass(frozen=True)
class Setup:
    company: Company
    #: Each resource's latest row, as it would be typed.
    resources: list[dict[str, str]]
    #: Names that the book's files have, and that are not set up.
    strangers: list[str]
    locations: list[Location]


class SetupDesk(Desk):
    @property
    def company(self) -> Company:
        return Company(**(self._book.documents("company").get("details") or {}))

    def set_company(self, company: Company) -> None:
        self._book.documents("company").update({"details": asdict(company)})

    def strangers(self) -> list[str]:
        months = self._desk(DataDesk).months()
        return list(dict.fromkeys(name for m in months for name in self._book.ledger.strangers(m)))

    def locations(self) -> list[Location]:
        """The zones, and the places that imported prices or NYISO's generator list name."""
        named = self._book.documents("locations").get("names") or {}
        return all_locations(self._book.ledger.records, named)

    def state(self) -> Setup:
        rows = [
            {
                column.name: cell_text(column, resource.row[column.name])
                for column in RESOURCES.columns
            }
            for resource in self._book.ledger.resources.values()
        ]
        return Setup(self.company, rows, self.strangers(), self.locations())

    def has_prices(self, ptid: int) -> bool | None:
        """None while the book has no prices at all."""
        files = [
            file for file in self._book.files_in_force() if file.kind in ("da_lbmp", "rt_lbmp")
        ]
        days = {(f.kind, Span.of_day(clock(f.first_time).date())) for f in files if f.first_time}
        records = self._book.ledger.records
        found = (len(records.rows(kind, day, ptid)) for kind, day in sorted(days, reverse=True))
        return any(found) if files else None

    def checklist(self, month: Span | None, today: date | None = None) -> list[Item]:
        """What a month needs, with the essentials first. By default it is last month."""
        today = today or clock(time.time()).date()
        month = month or Span.of_month(add_months(today, -1))
        items = month_items(self._book.ledger, self._book.files_in_force(), month, today)
        if any(item.is_essential and item.state != HERE for item in items):
            return items
        return as_checked(items, self._desk(ReviewDesk).compared(month, None))
