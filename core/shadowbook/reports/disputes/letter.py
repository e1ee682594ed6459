"""A dispute letter: passages that the user may reword, around figures that they may not."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from shadowbook.model.company import Company
from shadowbook.model.money import money
from shadowbook.model.words import count, listed, sentence
from shadowbook.reconcile.check import Check
from shadowbook.reports.disputes.claims import Claim
from shadowbook.reports.disputes.wording import words_for

_RECIPIENT = "New York Independent System Operator\nAttention: Customer Settlements"
_OPENING = (
    "We have recomputed this statement from NYISO's posted prices and our own records, and ask "
    "you to review what follows. A positive amount is paid to us. HB is hour beginning, Eastern "
    "time."
)
_CLOSING = (
    "Our workbook lists each line, the rule that we applied, the source data and the "
    "calculation. Please acknowledge this challenge, and correct these lines on the next invoice."
)
_MADE_UP = "Made-up sample data, not NYISO's. Do not send."


@dataclass
class Passage:
    title: str
    usual: str
    #: What the words are about. A rewording is dropped when that changes, lest it become untrue.
    about: str = ""
    text: str = ""

    def __post_init__(self) -> None:
        self.text = self.text or self.usual

    @property
    def key(self) -> str:
        return hashlib.sha256(ascii((self.usual, self.about)).encode()).hexdigest()[:20]


@dataclass
class Letter:
    check: Check
    claims: list[Claim]
    company: Company
    day: date
    #: NYISO's numbers for those of the findings that are in dispute already.
    tickets: list[str]
    #: What the user should know before sending it. None is printed.
    warnings: list[str]
    is_sample: bool
    recipient: Passage = field(init=False)
    subject: Passage = field(init=False)
    opening: Passage = field(init=False)
    items: list[Passage] = field(init=False)
    closing: Passage = field(init=False)

    def __post_init__(self) -> None:
        check = self.check
        # Each month has versions of its own.
        version = f", version {check.version or 0:.1f}" * (len(check.span.months()) == 1)
        ticket = f" (ticket {listed(self.tickets)})" * bool(self.tickets)
        subject = f"Settlement challenge: statement for {check.span.title}{version}{ticket}"
        self.recipient, self.subject = Passage("To", _RECIPIENT), Passage("Subject", subject)
        self.opening = Passage("Opening", _OPENING, subject)
        self.items = [
            Passage(f"Item {n}", words_for(claim), repr(claim.parts))
            for n, claim in enumerate(self.claims, 1)
        ]
        self.closing = Passage("Closing", _CLOSING)

    @property
    def passages(self) -> list[Passage]:
        return [self.recipient, self.subject, self.opening, *self.items, self.closing]

    def reword(self, texts: Mapping[str, str]) -> None:
        for passage in self.passages:
            passage.text = texts.get(passage.key, passage.text)

    @property
    def sender(self) -> str:
        return self.company.name or "[Company name]"

    @property
    def letterhead(self) -> str:
        company = self.company
        address = ", ".join(filter(None, map(str.strip, company.address.splitlines())))
        customer = f"NYISO customer: {company.customer}" * bool(company.customer)
        return "\n".join(filter(None, (address, customer)))

    @property
    def dated(self) -> str:
        return f"{self.day:%B} {self.day.day}, {self.day.year}"

    @property
    def totals(self) -> dict[str, int]:
        """Each side by itself: their net is not a figure that the ranges vouch for."""
        amounts = [claim.cents for claim in self.claims]
        sides = {
            "Underpaid": sum(cents for cents in amounts if cents > 0),
            "Overpaid": sum(cents for cents in amounts if cents < 0),
        }
        return {side: cents for side, cents in sides.items() if cents}

    @property
    def sums(self) -> str:
        def side(words: str, cents: int) -> str:
            own = [claim for claim in self.claims if claim.cents * cents > 0]
            least = "at least " * any(claim.is_ranged for claim in own)
            return f"{words.lower()} by {least}{money(abs(cents))} on {count(len(own), 'item')}"

        found = listed(side(*each) for each in self.totals.items())
        questions = sum(claim.is_question for claim in self.claims)
        parts = (
            f"We find that we were {found}" * bool(found),
            f"We ask for information on {count(questions, 'item')}" * bool(questions),
        )
        return " ".join(map(sentence, filter(None, parts))) or "These lines have no net effect."

    @property
    def signature(self) -> str:
        company = self.company
        who = ", ".join(filter(None, (company.contact or "[Your name]", company.title)))
        reach = ", ".join(filter(None, (company.email, company.phone)))
        return "\n".join(filter(None, (who, self.sender, reach)))

    @property
    def footer(self) -> str:
        return _MADE_UP if self.is_sample else f"{self.sender}, {self.dated}"

    @property
    def blanks(self) -> str:
        """Says which of the company's details it cannot do without, if any is missing."""
        lacking = {"the company's name": self.company.name, "your name": self.company.contact}
        names = listed(name for name, given in lacking.items() if not given)
        return f"The letter has brackets in place of {names}." * bool(names)
