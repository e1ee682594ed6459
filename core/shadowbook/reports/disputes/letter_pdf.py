"""Sets a letter on US Letter paper."""

import unicodedata
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import LETTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import KeepTogether, PageBreak, Paragraph, SimpleDocTemplate, Spacer, Table

from shadowbook.model.money import money
from shadowbook.reports.disputes.claims import Claim
from shadowbook.reports.disputes.letter import Letter

_MARGIN, _PADDING = 60, 6
_INK, _MUTED, _RULE = HexColor("#1F3A5F"), HexColor("#5B6573"), HexColor("#B8C0CC")
_BODY = ParagraphStyle("body", fontName="Helvetica", fontSize=10, leading=13, spaceAfter=7)
_SUBJECT = ParagraphStyle("subject", _BODY, fontName="Helvetica-Bold", spaceBefore=3)
_NAME = ParagraphStyle("name", _SUBJECT, fontSize=15, leading=18, textColor=_INK, spaceAfter=2)
_SMALL = ParagraphStyle("small", _BODY, fontSize=8.5, leading=10.5, spaceAfter=0)
_LETTERHEAD = ParagraphStyle("letterhead", _SMALL, textColor=_MUTED, spaceAfter=12)
_BOLD = ParagraphStyle("bold", _SMALL, fontName="Helvetica-Bold")
_RIGHT, _BOLD_RIGHT = (ParagraphStyle("right", each, alignment=2) for each in (_SMALL, _BOLD))
_COLUMNS = {"": 16, "Resource": 84, "Charge and section": 104, "Period": 84}
_AMOUNTS = {"Billed ($)": 64, "Expected ($)": 64, "Difference ($)": 64}
#: What the fonts that every PDF reader has cannot show, and what may stand for it.
_STAND_INS = str.maketrans("−\u2010\u2011\tłŁđĐ", "--- lLdD")


def _printable(text: str) -> str:
    def letter(character: str) -> str:
        if unicodedata.category(character) in ("Cc", "Cf", "Cn", "Cs") and character != "\n":
            return ""
        forms = (character, unicodedata.normalize("NFKD", character))
        return next(filter(None, (f.encode("cp1252", "ignore") for f in forms)), b"?").decode(
            "cp1252"
        )

    return "".join(map(letter, unicodedata.normalize("NFC", text).translate(_STAND_INS)))


def _text(text: str, style: Any = _BODY) -> Any:
    return Paragraph(escape(_printable(text)).replace("\n", "<br/>"), style)


def _paragraphs(text: str) -> list[Any]:
    return [_text(part.strip()) for part in text.split("\n\n") if part.strip()]


def _figures(*cents: int | None, style: Any = _RIGHT) -> list[Any]:
    """A long amount is set smaller, since one that wrapped would be misread."""
    texts = ["–" if each is None else money(each, "") for each in cents]
    size = min(style.fontSize, style.fontSize * 13 / max(map(len, texts)))
    return [_text(text, ParagraphStyle("figure", style, fontSize=size)) for text in texts]


def _table(letter: Letter, items: slice) -> Any:
    """Of these items, and with the totals if the last item is among them."""
    numbered = [*enumerate(zip(letter.claims, letter.items, strict=True), 1)][items]
    totals = letter.totals if numbered[-1][0] == len(letter.claims) else {}
    rows = [
        [*(_text(title, _BOLD) for title in _COLUMNS), *(_text(t, _BOLD_RIGHT) for t in _AMOUNTS)]
    ]
    looks: list[tuple[Any, ...]] = [
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        *((f"{side}PADDING", (0, 0), (-1, -1), 2) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")),
        ("LINEBELOW", (0, 0), (-1, 0), 0.8, _INK),
    ]
    for number, (claim, words) in numbered:
        first = len(rows)
        rows += _claim_rows(number, claim)
        rows.append(["", _text(words.text, _SMALL), *[""] * 5])
        last = len(rows) - 1
        looks += [
            ("SPAN", (1, last), (-1, last)),
            ("TOPPADDING", (0, first), (-1, first), 4),
            ("BOTTOMPADDING", (0, last), (-1, last), 5),
            ("LINEBELOW", (0, last), (-1, last), 0.3, _RULE),
            ("NOSPLIT", (0, first), (-1, last + len(totals) * (number == len(letter.claims)))),
        ]
    looks.append(("LINEBELOW", (0, len(rows) - 1), (-1, len(rows) - 1), 0.8, _INK))
    for side, cents in totals.items():
        rows.append(
            ["", _text(f"{side} in all", _BOLD), *[""] * 4, *_figures(cents, style=_BOLD_RIGHT)]
        )
    return Table(rows, [*_COLUMNS.values(), *_AMOUNTS.values()], style=looks, repeatRows=1)


def _claim_rows(number: int, claim: Claim) -> list[list[Any]]:
    return [
        [
            _text("" if n else f"{number}.", _BOLD),
            _text(f"{part.resource}\n{part.ptids}".strip(), _SMALL),
            _text(f"{part.charges}\n{part.sections}".strip(), _SMALL),
            _text(part.period, _SMALL),
            *_figures(part.billed, part.expected),
            *_figures(part.difference, style=_BOLD_RIGHT),
        ]
        for n, part in enumerate(claim.parts)
    ]


def _write(path: Path, letter: Letter, attachment: str, findings: list[Any]) -> bool:
    """Returns whether the last page has none of the findings."""
    pages_with_findings = set[int]()

    def note_page(flowable: Any) -> None:
        if isinstance(flowable, Table):
            pages_with_findings.add(document.page)

    def foot(canvas: Any, document: Any) -> None:
        canvas.setFont("Helvetica", 8)
        canvas.setFillColor(_MUTED)
        canvas.drawString(_MARGIN + _PADDING, 34, _printable(letter.footer)[:115])
        canvas.drawRightString(LETTER[0] - _MARGIN - _PADDING, 34, f"Page {document.page}")

    *closing, last = _paragraphs(letter.closing.text) or [Spacer(0, 0)]
    signed = [_text("Sincerely,"), Spacer(0, 16), _text(letter.signature)]
    story = [
        _text(letter.sender, _NAME),
        _text(letter.letterhead, _LETTERHEAD),
        _text(letter.dated),
        _text(letter.recipient.text),
        _text(letter.subject.text, _SUBJECT),
        *_paragraphs(letter.opening.text),
        _text(letter.sums),
        *findings,
        Spacer(0, 10),
        *closing,
        KeepTogether([last, *signed, _text(f"Attachment: {attachment}", _SMALL)]),
    ]
    margins = {"leftMargin": _MARGIN, "rightMargin": _MARGIN, "topMargin": 44, "bottomMargin": 50}
    about = {"title": letter.subject.text, "author": letter.sender, "creator": "Shadowbook"}
    document = SimpleDocTemplate(
        str(path), pagesize=LETTER, **margins, **{k: _printable(v) for k, v in about.items()}
    )
    document.afterFlowable = note_page
    document.build(story, onFirstPage=foot, onLaterPages=foot)
    return document.page not in pages_with_findings


def write_letter_pdf(path: Path, letter: Letter, attachment: str) -> None:
    """A signature that would stand on a page by itself takes the last item with it."""
    if _write(path, letter, attachment, [_table(letter, slice(None))]) and letter.claims[1:]:
        others, last = (_table(letter, items) for items in (slice(-1), slice(-1, None)))
        _write(path, letter, attachment, [others, PageBreak(), last])
