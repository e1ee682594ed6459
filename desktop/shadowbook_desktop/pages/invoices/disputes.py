"""The register of disputes, across all months."""

import pandas as pd
from PySide6.QtWidgets import QFormLayout, QLineEdit

from shadowbook.model.money import money
from shadowbook.model.words import count
from shadowbook.reconcile.findings import RECOVERED, STATES
from shadowbook.reconcile.invoices.register import Dispute
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.dialogs.form import Form
from shadowbook_desktop.pages.invoices.parts import OptionalDay, day_field
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import Choice, Label, button, column, holding, row, split
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.page import Page
from shadowbook_desktop.widgets.table import Record, Table

_EMPTY = (
    "No finding has been given a state yet.\nMark one as disputed on the Invoice check page, and "
    "it is followed here until NYISO pays it."
)
_REGISTER = (
    Field("Period", "period", sort_key="start"),
    Field("Resource", "resources"),
    Field("Charge", "charges"),
    fields.titled("State", "state", str.capitalize, {RECOVERED: "good", "disputed": "warn"}),
    Field("Ticket", "ticket"),
    day_field("Sent", "sent_on"),
    day_field("Challenge by", "challenge_by"),
    fields.money("Claimed", "claimed"),
    fields.money("Recovered", "recovered"),
    fields.money("Outstanding", "outstanding", alarming=True),
)
_HISTORY = (day_field("Date", "day"), Field("What happened", "text"))


def _listed(register: list[Dispute]) -> pd.DataFrame:
    shown = {field.key: [getattr(one, field.key) for one in register] for field in _REGISTER[1:]}
    return pd.DataFrame(shown | {"dispute": register}).assign(
        period=[one.span.title for one in register],
        start=[one.span.start for one in register],
        key=[next(iter(one.claims)) for one in register],
    )


class DisputeDialog(Form):
    def __init__(self, session: Session, dispute: Dispute) -> None:
        super().__init__(session.window, f"{dispute.resources}, {dispute.charges}", 480, 260)
        self._session, self._dispute = session, dispute
        self.state = Choice("State").offer(((s.capitalize(), s) for s in STATES), dispute.stated)
        self.ticket, self.remark = QLineEdit(dispute.ticket), QLineEdit()
        self.sent = OptionalDay("Sent", dispute.sent_on)
        self.answered = OptionalDay("Answered", dispute.answered_on)
        form = QFormLayout()
        form.addRow("State", self.state)
        form.addRow("NYISO's ticket", self.ticket)
        form.addRow("Sent", self.sent)
        form.addRow("Answered", self.answered)
        form.addRow("Add to its history", self.remark)
        self.add_button("Save", self.save)
        self.set_body(form)

    def save(self) -> None:
        dispute, state, remark = self._dispute, self.state.value, self.remark.text()
        ticket, sent, answered = self.ticket.text().strip(), self.sent.value, self.answered.value
        self._session.change(
            lambda book, *_: book.invoices.file_dispute(
                dispute,
                state=state,
                remark=remark,
                ticket=ticket,
                sent_on=sent,
                answered_on=answered,
            ),
            lambda _: self.accept(),
        )


class DisputesTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.summary, self.note = Label("", "heading"), Label("", "muted", wrap=True)
        self.register, self.history = Table("Disputes"), Table("History")
        self.register.picked.connect(self._pick)
        self.register.opened.connect(lambda _: self.update_chosen())
        tools = (self.register.filter_box(), button("Export…", self._export))
        upper = column(row(self.summary, *tools, grow=self.summary), self.register)
        actions = (button("Update…", self.update_chosen), button("Open its month", self._open))
        lower = column(row(self.note, *actions, grow=self.note), self.history)
        self.set_body(split("disputes", {holding(upper): 380, holding(lower): 220}, stacked=True))
        self._chosen: Record = {}

    def refresh(self) -> None:
        self.load(lambda book, progress: book.invoices.disputes(progress), self._show)

    def _show(self, register: list[Dispute]) -> None:
        if not register:
            self.show_empty(_EMPTY, page="Invoice check")
            return
        frame = _listed(register[::-1])
        self.summary.setText(
            f"{money(frame['outstanding'].sum())} is outstanding, in "
            f"{count(int((frame['outstanding'] != 0).sum()), 'dispute')}. "
            f"{money(frame['recovered'].sum())} has been recovered."
        )
        self.register.show_rows(frame, _REGISTER)
        if not self.register.select_where(key=self._chosen.get("key")):
            self.register.selectRow(0)

    def _pick(self, record: Record) -> None:
        self._chosen, dispute = record, record["dispute"]
        self.note.setText(f"{count(len(dispute.claims), 'line')}. {dispute.note}")
        self.history.show_rows(pd.DataFrame(dispute.history, columns=["day", "text"]), _HISTORY)

    def update_chosen(self) -> None:
        if self._chosen:
            DisputeDialog(self.session, self._chosen["dispute"]).open()

    def _open(self) -> None:
        if self._chosen:
            self.session.choose(self._chosen["dispute"].month, None)
            self.session.go("Invoice check")

    def _export(self) -> None:
        kinds = (prompts.WORKBOOK, prompts.CSV)
        if path := prompts.save_path(self, "Export the register", "Disputes", *kinds):
            self.session.save(path, lambda book, _: book.invoices.write_register(path))
