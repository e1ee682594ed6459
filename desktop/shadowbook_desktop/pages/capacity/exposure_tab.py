"""The sanctions and shortfalls beyond the daily one, with the working of each."""

from shadowbook.book.desks.capacity_desk import Checked
from shadowbook.model.money import money
from shadowbook_desktop.pages.capacity.parts import RESOURCE, RULE, ReviewTab, WorkingTable
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import Label, column, holding, split
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.table import Record, Table

_FIELDS = (
    RESOURCE,
    Field("Exposure", "risk"),
    fields.money("At most", "cents", alarming=True),
    *RULE,
    Field("Why", "note"),
)
_EMPTY = (
    "Nothing on file gives rise to one. Use Edit data to record late filings, SRE requests, "
    "export curtailments, failed deliveries, firm fuel failures and SCR enrollments."
)


class ExposureTab(ReviewTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.totals, self.why = Label("", "muted", wrap=True), Label(wrap=True)
        self.exposures, self.working = Table("Other exposure", _EMPTY), WorkingTable()
        below = holding(column(self.why, self.working, grow=self.working))
        panes = split("capacity-exposure", {self.exposures: 40, below: 60}, stacked=True)
        self.set_body(column(self.totals, panes, grow=panes))
        self.exposures.picked.connect(self._explain)

    def draw(self, checked: Checked) -> None:
        review = checked.review
        self.totals.setText(
            f"Up to {money(review.exposure_cents)} here, and {money(review.sanction_cents)} in "
            "daily sanctions. Each is the most that NYISO may charge: none is an invoice line."
        )
        self.totals.setVisible(bool(review.exposure_cents or review.sanction_cents))
        self.exposures.show_rows(checked.exposures, _FIELDS)
        self.why.setText("")
        self.working.explain()
        self.exposures.selectRow(0)

    def _explain(self, exposure: Record) -> None:
        self.why.setText(exposure["note"])
        self.working.explain(exposure["figure"].named("Amount", "$"))
