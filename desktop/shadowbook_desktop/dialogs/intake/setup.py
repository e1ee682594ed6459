"""Guided set-up: the company's details, and then each resource."""

from PySide6.QtWidgets import QListWidget, QStackedWidget, QWidget
from shiboken6 import isValid

from shadowbook.book.book import Book
from shadowbook.book.desks.setup_desk import Setup
from shadowbook.book.intake.checklist import HERE
from shadowbook.model.errors import Refused, ShadowbookError
from shadowbook.model.running.progress import Progress
from shadowbook.model.tables.resources import RESOURCES
from shadowbook.model.words import fold, sentence
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.dialogs.company import CompanyFields
from shadowbook_desktop.dialogs.form import Form
from shadowbook_desktop.dialogs.intake.from_when import UNANSWERED, FromWhen
from shadowbook_desktop.dialogs.intake.resource_form import ResourceForm
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import Label, button, column, named, row

_BLANK = dict.fromkeys((column.name for column in RESOURCES.columns), "")
_COLUMNS = {"resource": "Name", "type": "What it is", "ptid": "Paid the price at"}
_ABOUT_COMPANY = "For your letters to NYISO. You can leave this for later."


def open_setup(session: Session, resource: str = "") -> None:
    session.run(
        lambda book, _: book.setup.state(), lambda s: SetupDialog(session, s, resource).open()
    )


class SetupDialog(Form):
    def __init__(self, session: Session, setup: Setup, resource: str = "") -> None:
        super().__init__(session.window, "Set up the book", 900, 580)
        self._session, self._setup = session, setup
        self._rows: list[dict[str, str]] = []
        #: By place among the resources. Each is made when it is first shown.
        self.forms: dict[int, ResourceForm] = {}
        self.company, self._stack = CompanyFields(setup.company), QStackedWidget()
        self._stack.addWidget(self.company)
        self.steps = named(QListWidget(), "Steps")
        self.steps.setFixedWidth(210)
        self.steps.addItem("Your company")
        self._about, self.banner, self.from_when = (
            Label("", "muted", wrap=True),
            Label(wrap=True),
            FromWhen(session),
        )
        self.banner.hide()
        self.next = self.add_button("Next", self._advance)
        self.next.setDefault(True)
        self._drop = button("Not one of ours", self._leave_out)
        self._left_out: set[int] = set()
        left = column(self.steps, button("Add a resource", self.add), self._drop)
        right = column(self._about, self._stack, self.from_when, self.banner, grow=self._stack)
        self.set_body(row(left, right, grow=right))
        offered = setup.strangers or ([] if setup.resources else [""])
        for each in (*setup.resources, *(_BLANK | {"resource": name} for name in offered)):
            self._list(each)
        self.steps.currentRowChanged.connect(self._show_step)
        names = [each["resource"] for each in self._rows]
        first = len(setup.resources) + 1 if setup.strangers else 0
        self.steps.setCurrentRow(
            names.index(resource) + 1 if resource and resource in names else first
        )

    def _list(self, resource: dict[str, str]) -> None:
        self._rows.append(resource)
        self.steps.addItem(resource["resource"] or "A new resource")

    def add(self) -> None:
        self._list(dict(_BLANK))
        self.steps.setCurrentRow(len(self._rows))

    def _leave_out(self) -> None:
        step = self.steps.currentRow()
        self._left_out.add(step - 1)
        self.steps.item(step).setHidden(True)
        self.steps.setCurrentRow(self._waiting or 0)

    def _form(self, n: int) -> ResourceForm:
        if n not in self.forms:
            self.forms[n] = ResourceForm(self._session, self._rows[n], self._setup.locations)
            self.forms[n].renamed.connect(self.steps.item(n + 1).setText)
            self._stack.addWidget(self.forms[n])
        return self.forms[n]

    @property
    def _waiting(self) -> int | None:
        """The step of the first new resource that has not been looked at."""
        new = range(len(self._setup.resources), len(self._rows))
        return next((n + 1 for n in new if n not in self.forms and n not in self._left_out), None)

    def _show_step(self, step: int) -> None:
        page: QWidget = self._form(step - 1) if step else self.company
        self._stack.setCurrentWidget(page)
        is_new = step > len(self._setup.resources)
        is_offered = is_new and self._rows[step - 1]["resource"]
        about = (
            "Your files name this resource. " * bool(is_offered)
            + "The first three boxes are enough to begin. Real-time energy needs its limits too."
        )
        self._about.setText(about if step else _ABOUT_COMPANY)
        self._drop.setEnabled(is_new)
        self.next.setText("Next" if self._waiting else "Save")
        if isinstance(page, ResourceForm):
            (
                page.name
                if not page.name.text()
                else page.location
                if page.plant.value
                else page.plant
            ).setFocus()

    def _advance(self) -> None:
        if step := self._waiting:
            self.steps.setCurrentRow(step)
        else:
            self.save()

    def _typed(self) -> list[dict[str, str]]:
        """A new resource that was left blank, or left out, is no row."""
        rows = [self.forms[n].row if n in self.forms else each for n, each in enumerate(self._rows)]
        return [
            {} if n in self._left_out or not any(each.values()) else each
            for n, each in enumerate(rows)
        ]

    def save(self) -> None:
        before, rows, company = self._setup.resources, self._typed(), self.company.value
        names = [fold(each.get("resource", "")) for each in rows]
        if twice := [n for n, name in enumerate(names) if name and name in names[:n]]:
            self.steps.setCurrentRow(twice[0] + 1)
            self.banner.announce("Another resource has this name.", "bad")
            return
        since = self.from_when.answer(is_change=rows[: len(before)] != before)
        if since is None:
            self.banner.announce(UNANSWERED, "warn")
            return

        month = self._session.month

        def work(book: Book, _: Progress, reopen: bool) -> bool:
            if rows[: len(before)] != before or any(rows[len(before) :]):
                book.data.edit_resources(before, rows, since or "", reopen=reopen)
            book.setup.set_company(company)
            # The checklist may compare the whole month, so only a first set-up asks for it.
            return not before and all(
                item.state == HERE for item in book.setup.checklist(month) if item.is_essential
            )

        def done(is_ready: bool) -> None:
            if isValid(self):
                self.accept()
            if any(rows) and not before:  # a first set-up leads on to the next step
                self._session.go("Overview" if is_ready else "Data")

        self._session.change(work, done, failed=self._refused)

    def _refused(self, error: ShadowbookError) -> None:
        if not isValid(self) or not isinstance(error, Refused):
            self._session.report(error)
            return
        first, name = error.problems[0], error.problems[0].column or ""
        self.steps.setCurrentRow((first.row or 1) - 1)
        title = _COLUMNS.get(name) or (RESOURCES[name].title if name in RESOURCES else "Not saved")
        self.banner.announce(f"{title}: {sentence(first.cause)}", "bad")

    def reject(self) -> None:
        is_typed = self.company.value != self._setup.company or any(
            form.row["ptid"] != self._rows[n]["ptid"]
            or (form.row != self._rows[n] and self._rows[n]["type"])
            for n, form in self.forms.items()
        )
        if not is_typed or prompts.choose(self, "What you typed has not been saved.", "Discard it"):
            super().reject()
