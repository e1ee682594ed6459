"""The four cards. Shadow less billed is the findings and what is set apart, to the cent."""

from PySide6.QtWidgets import QWidget

from shadowbook.model.money import money
from shadowbook.model.words import count, listed
from shadowbook.reconcile.check import Check
from shadowbook_desktop.widgets.basics import STRETCH, Label, card, column, row

_CARDS = {
    "Shadow total": "What we worked out for the lines that could be compared",
    "Billed total": "What the statement has for the same lines",
    "Difference in findings": "Shadow less billed: positive is owed to you",
    "Difference set apart": "The rest of shadow less billed. None of it is a claim.",
}
_NONE = "–"


def _parts(*parts: tuple[int, str]) -> str:
    return listed(f"{money(cents)} {words}" for cents, words in parts if cents)


def _figures(check: Check) -> list[tuple[str, str]]:
    totals = check.totals
    if check.version is None:
        estimate = f"An estimate, from {count(int(check.lines['cents'].count()), 'line')}"
        shadow = (money(totals.shadow), estimate) if len(check.lines) else (_NONE, "No data yet")
        return [shadow, (_NONE, "No statement yet"), (_NONE, ""), (_NONE, "")]
    version = "The latest statements" if check.parts else f"Statement version {check.version:.1f}"
    if not (totals.checked or totals.shadow_compared):
        nothing = (_NONE, "Nothing could be compared")
        return [nothing, (money(totals.billed), version), (_NONE, ""), (_NONE, "")]
    whole = f"On the same lines. {version}: {money(totals.billed)} in all"
    found = _parts((totals.underpaid, "too little"), (totals.overpaid, "too much"))
    apart = _parts(
        (totals.awaiting_event, "waits on events"), (totals.tolerated, "is within range")
    )
    return [
        (money(totals.shadow_compared), "On the lines compared"),
        (money(totals.billed_compared), whole if totals.not_compared else version),
        (money(totals.underpaid - totals.overpaid), f"It pays {found}" if found else "No finding"),
        (money(totals.awaiting_event + totals.tolerated), apart or "Nothing"),
    ]


class Figures(QWidget):
    def __init__(self) -> None:
        super().__init__()
        #: Each card's amount and caption, by its title.
        self.cards = {t: (Label("", "figure"), Label("", "muted", wrap=True)) for t in _CARDS}
        self.setLayout(layout := row())
        for title, labels in self.cards.items():
            made = card(texts := column(Label(title, "muted"), *labels, STRETCH))
            texts.setSpacing(1)
            made.setToolTip(_CARDS[title])
            layout.addWidget(made, 1)

    def show_check(self, check: Check) -> None:
        for labels, texts in zip(self.cards.values(), _figures(check), strict=True):
            for label, text in zip(labels, texts, strict=True):
                label.setText(text)
