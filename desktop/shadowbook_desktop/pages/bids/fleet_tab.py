"""One day for the whole fleet: what each resource will bid, and one file to send."""

from datetime import date

from shadowbook.model.clock_hours import day_title
from shadowbook.model.money import money
from shadowbook.model.words import count
from shadowbook.planning.drafts import Draft
from shadowbook.planning.fleet import FleetDay
from shadowbook.planning.uploads import NEVER_SENT
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.pages.bids.exporting import UPLOAD, export_drafts
from shadowbook_desktop.pages.bids.inputs import DayBox
from shadowbook_desktop.pages.bids.workspace import BenchTab, Workspace
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import STRETCH, Choice, Label, button, column, row
from shadowbook_desktop.widgets.table import Record, Table

_REASONS_SHOWN = 2
_FIELDS = (
    fields.Field("Resource", "resource"),
    fields.Field("Draft to send", "draft", lambda name: name or "No draft"),
    fields.money("Expected profit", "profit"),
    fields.money("Likely low", "low"),
    fields.money("Likely high", "high"),
    fields.tally("Errors", "errors"),
    fields.tally("Warnings", "warnings"),
    fields.money("Capacity at risk", "capacity_risk", alarming=True),
)


def _verdict(fleet: FleetDay, drafts: list[Draft]) -> tuple[str, str]:
    filled = {(draft.resource, draft.name) for draft in drafts if any(draft.hours)}
    table, drafted = fleet.table, [r for r in fleet.rows if (r.resource, r.draft) in filled]
    parts = [f"{day_title(fleet.day)}: {len(drafted)} of {count(len(table), 'resource')} drafted."]
    if priced := int(table["profit"].notna().sum()):
        whose = "" if priced == len(drafted) else f" from the {priced} that can be priced"
        parts.append(f"Expected profit of {money(table['profit'].sum())}{whose}.")
    if stale := sum(row.is_stale for row in fleet.rows):
        parts.append(f"The prices are stale for {count(stale, 'resource')}: see each one's note.")
    if faulty := sum(row.errors > 0 for row in drafted):
        parts.append(f"NYISO would reject {count(faulty, 'bid')}.")
    if risk := table["capacity_risk"].sum():
        parts.append(f"Up to {money(risk)} of capacity sanctions is at risk.")
    uneasy = risk or stale or len(drafted) < len(table) or table["warnings"].sum()
    return " ".join(parts), "bad" if faulty else "warn" if uneasy else "good"


def _in_brief(reasons: list[str]) -> str:
    """A whole fleet's reasons would crowd out the table."""
    more = len(reasons) - _REASONS_SHOWN
    return "\n".join(
        [*reasons[:_REASONS_SHOWN], *[f"And {more} more were not drafted."] * (more > 0)]
    )


class FleetTab(BenchTab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.fleet: FleetDay | None = None
        self._day: date | None = None
        self._drafts: list[Draft] = []
        self._resource = ""
        self.day, self.verdict = DayBox("Day"), Label(wrap=True)
        self.day.setKeyboardTracking(False)
        self.table = Table("The fleet's day", "The book has no resource that can be planned.")
        self.table.picked.connect(self._show_row)
        self.table.opened.connect(self._open)
        self.choice, self.detail = (
            Choice("Draft to send", self.choose),
            Label("", "muted", wrap=True),
        )
        tools = row(
            *("Day", self.day),
            button("Draft the rest at cost", self.fill, "For each resource with no draft that day"),
            STRETCH,
            button(
                "Export the bids…", self.export, "One file: NYISO's GEN_BID upload, CSV or Excel"
            ),
            button("Export commitment data…", self.export_commitment, "NYISO's UC_DATA upload"),
        )
        self._whose = Label()
        self.edit = button("Start a draft…", self._open)
        picked = row(self._whose, self.choice, self.edit, STRETCH)
        caution = Label(NEVER_SENT, "muted", wrap=True)
        self.set_body(
            column(tools, self.verdict, self.table, picked, self.detail, caution, grow=self.table)
        )
        self.day.dateChanged.connect(self._load)
        workspace.edited.connect(self.invalidate)

    def refresh(self) -> None:
        if self.lacks_resources():
            return
        if self._day != self.workspace.day:
            self._day = self.day.day = self.workspace.day
        self._load()

    def _load(self) -> None:
        day = self.day.day
        self.load(
            lambda book, progress: (book.bids.fleet(day, progress), book.bids.drafts()), self._draw
        )

    def _draw(self, found: tuple[FleetDay, list[Draft]]) -> None:
        self.fleet, resource = found[0], self._resource
        self._drafts = [d for d in found[1] if d.day == self.fleet.day and d.market == "DA"]
        self.verdict.announce(*_verdict(self.fleet, self._drafts))
        self.table.show_rows(self.fleet.table, _FIELDS)
        self.choice.hide()
        self.edit.setVisible(bool(self.fleet.rows))
        if not self.table.select_where(resource=resource) and self.fleet.rows:
            self.table.select_where(resource=self.fleet.rows[0].resource)

    def _show_row(self, record: Record) -> None:
        self._resource = record["resource"]
        own = {d.name: d for d in self._drafts if d.resource == self._resource}
        self.choice.offer(own.items(), own.get(record["draft"])).setVisible(bool(own))
        self._whose.setText(f"{self._resource} sends" if own else self._resource)
        self.edit.setText("Edit the draft" if own else "Start a draft…")
        self.detail.setText(record["note"])

    def _open(self) -> None:
        if self.choice.value:
            self.workspace.edit_requested.emit(self.choice.value)
        elif self.session.resource in (None, self._resource):
            self.workspace.draft_requested.emit(self._resource, self.day.day)
        else:
            self.workspace.remarked.emit(f"Pick {self._resource} above to start its draft.")

    def choose(self) -> None:
        if draft := self.choice.value:
            self.workspace.run(lambda desk, _: desk.choose(draft), lambda _: self._load())

    def fill(self) -> None:
        day, reasons = self.day.day, list[str]()
        self.workspace.alter(
            lambda desk: reasons.extend(desk.draft_the_rest(day)),
            lambda: self.workspace.remarked.emit(_in_brief(reasons)),
        )

    def export(self) -> None:
        day = self.day.day
        export_drafts(
            self,
            self.workspace,
            f"Bids for {day}",
            lambda desk: [slot[0][0] for slot in desk.candidates(day)],
            (UPLOAD, prompts.CSV, prompts.WORKBOOK),
            [each.resource for each in self.fleet.rows] if self.fleet else (),
        )

    def export_commitment(self) -> None:
        day = self.day.day
        if path := prompts.save_path(self, "Export commitment data", "UC_DATA", UPLOAD):
            self.workspace.write(path, lambda desk: desk.export_commitment(path, day))
