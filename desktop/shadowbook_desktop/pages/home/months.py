"""Month by month: shadow, billed, what is open, what was recovered, and how much was checked."""

from typing import Any

from shadowbook.model.money import money
from shadowbook.model.words import listed
from shadowbook.reports.year.summary import Summary
from shadowbook_desktop.pages.home.bars import MonthBars
from shadowbook_desktop.pages.home.tab import YearTab
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import STRETCH, Label, card, column, holding, row, split
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.table import Table

_FIELDS = (
    Field("Month", "title", sort_key="start", is_never_cut=True),
    fields.money("Shadow", "shadow"),
    fields.money("Billed", "billed"),
    fields.money("Open", "open", alarming=True),
    fields.money("Other", "other"),
    fields.money("Recovered", "recovered"),
    Field("Checked", "checked_share", "{:.1%}".format, right=True, blank="–"),
)
_CARDS = ("Shadow", "Billed", "Open differences", "Recovered", "Checked")
_TIE = "Shadow less Billed is Open plus Other."


def _tie(month: dict[str, Any]) -> str:
    """A month's note, and what makes up its Other."""
    note = " ".join(filter(None, (f"{month['span'].title}:", month["note"])))
    if not abs(month["other"]) > 0:
        return note if month["note"] else _TIE
    parts = (
        (month["difference"] - month["open"], "within range, waiting on an event or accepted"),
        (-month["not_compared"], "for billed lines that are not compared"),
        (month["awaited"], "not invoiced yet"),
    )
    said = listed(f"{money(cents)} {words}" for cents, words in parts if cents)
    return f"{note} {_TIE} Other is {said}."


def _cards(summary: Summary) -> list[tuple[str, str]]:
    """A figure and its caption for each."""
    total, share = summary.total, summary.checked_share
    days = (summary.span.first_day, summary.span.last_day)
    months = " to ".join(dict.fromkeys(f"{day:%b %Y}" for day in days))
    awaited = f"{money(total.awaited)} not invoiced yet" if total.awaited else months
    shadow = (money(total.shadow) if total.computed else "–", awaited)
    if not summary.has_statement:
        why = "Only within the statement's totals" if total.pooled else "No statement yet"
        return [shadow, ("–", why), *[("–", "")] * 3]
    unmatched = f"With {money(total.not_compared)} not compared" * bool(total.not_compared)
    overpaid = f"After {money(total.overpaid)} overpaid" * bool(total.overpaid)
    return [
        shadow,
        (money(total.billed), unmatched or "The latest statements"),
        (
            money(total.underpaid - total.overpaid) if total.checked or total.underpaid else "–",
            overpaid or "Positive is owed to you",
        ),
        (money(total.recovered), "Paid by later invoices"),
        (f"{share:.1%}" if share == share else "–", "Of the dollars billed"),
    ]


class MonthsTab(YearTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.figures = {title: (Label("", "figure"), Label("", "muted")) for title in _CARDS}
        cards = row(
            *(card(column(Label(t, "muted"), *each, STRETCH)) for t, each in self.figures.items())
        )
        for _, caption in self.figures.values():
            caption.setWordWrap(True)
        for n in range(cards.count()):
            cards.setStretch(n, 1)
        self.table = Table("Month by month", "Checking each month…")
        self.table.opened.connect(self._open)
        self.tie = Label(_TIE, "muted", wrap=True)
        self.table.picked.connect(lambda month: self.tie.setText(_tie(month)))
        self.totals, self.differences = MonthBars("Shadow and billed"), MonthBars("Differences")
        for chart in (self.totals, self.differences):
            chart.setMinimumHeight(90)
        charts = holding(column(self.totals, self.differences))
        body = split("months", {self.table: 700, charts: 460})
        self.set_body(column(cards, body, self.tie, grow=body))

    def refresh(self) -> None:
        self.load_year(
            lambda book, year, name, progress: book.summary.of(year, name, progress=progress),
            self._show,
        )

    def _show(self, summary: Summary) -> None:
        for labels, texts in zip(self.figures.values(), _cards(summary), strict=True):
            for label, text in zip(labels, texts, strict=True):
                label.setText(text)
        months = summary.months
        spans = months["span"].tolist()
        named = months.assign(
            title=[f"{span.first_day:%b %Y}" for span in spans],
            start=[span.start for span in spans],
            other=months["shadow"] - months["billed"] - months["open"],
        )
        self.table.show_rows(named[::-1], _FIELDS)
        self.table.select_where()
        for chart, tones in (
            (self.totals, {"shadow": "blue", "billed": "muted"}),
            (self.differences, {"open": "orange", "recovered": "green"}),
        ):
            chart.setVisible(bool(months[[*tones]].any(axis=None)))
            chart.draw(
                spans, {n.title(): (tone, months[n].to_numpy()) for n, tone in tones.items()}
            )

    def _open(self, month: dict[str, Any]) -> None:
        self.session.go("Overview")
        self.session.choose(month["span"], self.session.resource)
