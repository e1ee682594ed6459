"""Setting a book up: the company, its resources, and each month's checklist."""

from dataclasses import asdict

from shadowbook.book.desk import Desk
from shadowbook.model.company import Company


class SetupDesk(Desk):
    @property
    def company(self) -> Company:
        return Company(**(self._book.documents("company").get("details") or {}))

    def set_company(self, company: Company) -> None:
        self._book.documents("company").update({"details": asdict(company)})
