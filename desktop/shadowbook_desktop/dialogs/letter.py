"""Rewording a dispute letter, and writing it with its workbook."""

from pathlib import Path

from PySide6.QtWidgets import QFormLayout, QPlainTextEdit, QScrollArea, QWidget

from shadowbook.book.book import Book
from shadowbook.model.money import money
from shadowbook.model.running.progress import Progress
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.findings import Finding
from shadowbook.reports.disputes.claims import Claim
from shadowbook.reports.disputes.letter import Letter, Passage
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.dialogs.company import CompanyFields
from shadowbook_desktop.dialogs.form import Form
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import STRETCH, Label, column, holding, named, tabs

PDF = "PDF letter, with its workbook (*.pdf)"
_WARNINGS_SHOWN = 3


def draft_letter(session: Session, check: Check, findings: list[Finding]) -> None:
    session.run(
        lambda book, _: book.papers.letter(check, findings),
        lambda letter: LetterDialog(session, letter).open(),
    )


def _figures(claim: Claim) -> str:
    amount = "a question" if claim.is_question else money(claim.cents)
    return f"{claim.finding.resources}, {claim.finding.charges}: {amount}"


def _scrolling(form: QFormLayout) -> QWidget:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setWidget(holding(column(form, STRETCH)))
    return area


class LetterDialog(Form):
    def __init__(self, session: Session, letter: Letter) -> None:
        super().__init__(session.window, "Dispute letter", 860, 640)
        self._session, self.letter = session, letter
        self.words: dict[str, QPlainTextEdit] = {}
        words = QFormLayout()
        for passage in (letter.recipient, letter.subject, letter.opening):
            words.addRow(passage.title, self._box(passage))
        words.addRow("", Label(letter.sums, "heading", wrap=True))
        for passage, claim in zip(letter.items, letter.claims, strict=True):
            figures = Label(_figures(claim), "muted", wrap=True)
            words.addRow(passage.title, holding(column(figures, self._box(passage))))
        words.addRow(letter.closing.title, self._box(letter.closing))
        self.company = CompanyFields(letter.company)
        self.tabs = tabs({"Words": _scrolling(words), "Your company": self.company})
        self.tabs.setCurrentIndex(bool(letter.blanks))
        self.warning = Label(wrap=True)
        more = len(letter.warnings) - _WARNINGS_SHOWN
        shown = [*letter.warnings[:_WARNINGS_SHOWN], *[f"And {more} more."] * (more > 0)]
        self.warning.announce(" ".join(shown), "warn")
        self.add_button("Write the letter…", self.write)
        self.add_button("Use the usual words", self.reset)
        self.set_body(column(self.warning, self.tabs, grow=self.tabs))
        self._as_opened = self._typed
        if letter.blanks:
            self.company.boxes["name"].setFocus()

    @property
    def _typed(self) -> object:
        return self.company.value, [box.toPlainText() for box in self.words.values()]

    def reject(self) -> None:
        question = "What you typed is kept only when the letter is written."
        if self._typed == self._as_opened or prompts.choose(self, question, "Discard it"):
            super().reject()

    def _box(self, passage: Passage) -> QPlainTextEdit:
        box = self.words[passage.title] = named(QPlainTextEdit(passage.text), passage.title)
        box.setTabChangesFocus(True)
        box.setFixedHeight(box.fontMetrics().lineSpacing() * (2 + (len(passage.text) > 170)) + 14)
        return box

    def reset(self) -> None:
        for passage in self.letter.passages:
            self.words[passage.title].setPlainText(passage.usual)

    def _may_write(self, path: Path) -> bool:
        attachment = self._session.book and self._session.book.papers.attachment_of(path)
        if attachment and attachment.exists() and not path.exists():
            return bool(prompts.choose(self, f"{attachment.name} exists.", "Replace it"))
        return True

    def write(self) -> None:
        letter = self.letter
        letter.reword({p.key: self.words[p.title].toPlainText().strip() for p in letter.passages})
        letter.company = self.company.value
        doubts = "\n\n".join(filter(None, (*letter.warnings, letter.blanks)))
        if doubts and not prompts.choose(self, doubts, "Write it anyway"):
            return
        name = f"Dispute {letter.check.span}"
        path = prompts.save_path(self, "Write the letter", name, PDF, prompts.WORKBOOK)
        if path is None or not self._may_write(path):
            return

        def work(book: Book, progress: Progress) -> None:
            if not book.is_read_only:
                book.papers.keep_words(letter)
                book.setup.set_company(letter.company)
            book.papers.write_letter(path, letter, progress)

        self._session.save(path, work)
        self.accept()
