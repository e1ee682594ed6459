"""Invoices, disputes and the two records as scripts get them. The columns are a promise."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from shadowbook.model.market_time import Grain, iso
from shadowbook.model.money import to_decimal
from shadowbook.reconcile.invoices.approval import Approval
from shadowbook.reconcile.invoices.register import Dispute
from shadowbook.reconcile.records.comparing import Comparison
from shadowbook.reconcile.records.inputs import INPUTS
from shadowbook.reconcile.statement import period_texts

Table = dict[str, list[Any]]


def _table(headings: str, rows: Iterable[Sequence[Any]]) -> Table:
    every = list(rows)
    return {name: [row[n] for row in every] for n, name in enumerate(headings.split(","))}


def _dollars(*cents: float) -> list[str]:
    return [str(to_decimal(int(each))) if each == each else "" for each in cents]


def invoice_table(approvals: list[Approval]) -> Table:
    def row(approval: Approval) -> list[Any]:
        invoice, answer = approval.invoice, approval.answer.lower()
        amounts = _dollars(invoice.cents, approval.owed)
        said = [answer, invoice.decision, approval.sentence]
        return [invoice.name, invoice.issued, invoice.covers, *amounts, *said]

    return _table("invoice,date,covers,amount,difference,answer,decision,note", map(row, approvals))


def dispute_table(register: dict[int, Dispute]) -> Table:
    def row(number: int, one: Dispute) -> list[Any]:
        what = [str(one.month), one.resources, one.charges, str(one.span), one.state, one.ticket]
        amounts = _dollars(one.claimed, one.recovered, one.outstanding)
        return [number, *what, one.sent_on, one.answered_on, one.challenge_by, *amounts, one.note]

    return _table(
        "number,month,resource,charge,period,state,ticket,sent_on,answered_on,challenge_by,"
        "claimed,recovered,outstanding,note",
        map(row, register, register.values()),
    )


def value_table(comparison: Comparison) -> Table:
    values = comparison.values
    times = [iso(t, Grain(g)) for t, g in zip(values["time"], values["grain"], strict=True)]
    columns = ["of", "input", "column", "time", "ours", "nyiso", "where"]
    return {name: times if name == "time" else values[name].tolist() for name in columns}


def split_table(rows: pd.DataFrame) -> Table:
    """Each row adds up from `shadow` to `billed`."""
    each = zip(rows["resource"], rows["charge"], period_texts(rows), rows["waterfall"], strict=True)
    inputs = ",".join(INPUTS).replace(" ", "_")
    return _table(
        f"resource,charge,period,shadow,{inputs},rule,billed",
        (
            [*line, *_dollars(w.shadow, *(w.steps.get(i, 0) for i in INPUTS), w.left, w.billed)]
            for *line, w in each
        ),
    )
