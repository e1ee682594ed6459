"""What lies under a claim: our lines, the rows that they rest on, and how sure the rules are."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Flags
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.parameters import Standing
from shadowbook.model.words import listed
from shadowbook.reports.disputes.claims import Claim, charges_in
from shadowbook.reports.excel import local
from shadowbook.reports.workbooks.calculation import Ledgers, with_facts
from shadowbook.rules.catalogue import all_charges
from shadowbook.rules.facts import Facts
from shadowbook.settlement.engine import amount_of
from shadowbook.terms.term import Term
from shadowbook.terms.tracing import applying, trace


def our_lines(rows: pd.DataFrame, lines: pd.DataFrame, ledgers: Ledgers) -> pd.DataFrame:
    """Every line of ours under these rows, with a zero where only NYISO has one."""
    chosen, zeros = np.zeros(len(lines), dtype=bool), []
    owners, charges, starts = (lines[name].to_numpy() for name in ("resource", "charge", "start"))
    for row in rows.to_dict("records"):
        near = np.flatnonzero((starts >= row["start"]) & (starts < row["end"]))
        near = near[np.isin(charges[near], row["charge"].split("+"))]
        near = near[owners[near] == row["resource"]] if row["resource"] else near
        chosen[near] = True
        month = Span.around(row["start"], Grain.MONTH)
        ledger = ledgers(month)
        charge, resource = all_charges().get(row["charge"]), ledger.resources.get(row["resource"])
        if (
            not len(near)
            and charge
            and resource
            and Span.around(row["start"], charge.grain).end == row["end"]
            and resource.type in charge.types
            and charge.name not in ledger.settled(month)[resource.name].as_billed
        ):
            key = {name: row[name] for name in ("resource", "charge", "grain", "start")}
            zeros.append({**key, "cents": 0.0})
    return pd.concat([lines[chosen], pd.DataFrame(zeros)]) if zeros else lines[chosen]


def _traced(lines: pd.DataFrame, ledgers: Ledgers) -> Iterator[tuple[Facts, Term, Flags]]:
    """Each term that bears on these lines, with the periods in which it does."""
    for facts, own in with_facts(lines, ledgers):
        for charge, starts in own.groupby("charge")["start"]:
            root = amount_of(facts, str(charge))
            assert root.axis
            for node, marked in trace(root, np.isin(root.axis.starts, starts)):
                yield facts, node, marked


def source_rows(
    lines: pd.DataFrame, ledgers: Ledgers, files: dict[int, str]
) -> Iterator[tuple[object, ...]]:
    """resource, file, row, column, term, time and value: each cell that was read, once."""
    found: dict[tuple[str, str, int, str, str], tuple[object, float]] = {}
    for facts, node, marked in _traced(lines, ledgers):
        if not (node.label and (origin := node.label.origin)):
            continue
        values, axis = node.values.reshape(-1), node.axis
        times = None if axis is None else axis.ends if axis is facts.intervals else axis.starts
        for at in np.flatnonzero(marked.reshape(-1) & (origin.positions >= 0) & ~np.isnan(values)):
            n = origin.positions[at]
            cell = (files.get(int(origin.file_ids[n]), ""), int(origin.rows[n]), origin.column)
            read = (None if times is None else local(times[at]), float(values[at]))
            found.setdefault((facts.resource.name, *cell, node.label.name), read)
    return ((*source, *found[source]) for source in sorted(found))


def _reconstructed(claim: Claim, lines: pd.DataFrame, ledgers: Ledgers) -> str:
    """In words, what it rests on that we hold no text for. Nothing, if all is the tariff's."""
    whole = [c for c in charges_in(claim.rows) if c.standing == Standing.RECONSTRUCTED]
    rules = {f"{charge.title}, {charge.section}": None for charge in whole}
    for _, node, marked in () if whole else _traced(lines, ledgers):
        rule = node.provision
        if rule and rule.standing == Standing.RECONSTRUCTED and applying(node, marked).any():
            rules[rule.text if isinstance(rule.text, str) else rule.section] = None
    return listed(f"“{rule}”" for rule in rules)


def warnings_of(claims: list[Claim], lines: pd.DataFrame, ledgers: Ledgers) -> Iterator[str]:
    """What the user should know before sending these."""
    for number, claim in enumerate(claims, 1):
        if rules := _reconstructed(claim, our_lines(claim.rows, lines, ledgers), ledgers):
            yield (
                f"Item {number} rests on a reconstructed rule: {rules}. "
                "Check it against the tariff before you send this."
            )
        if claim.rows["is_suggested"].any():
            yield (
                f"Item {number} rests on our guess at what an invoice label stands for. "
                "Confirm it on the Labels tab before you send this."
            )
        if claim.is_question:
            yield f"Item {number} claims no amount: your data cannot show that NYISO is wrong."
        elif claim.finding.cause in ("other_reading", "nyiso_input"):
            what = "reading" if claim.finding.cause == "other_reading" else "record"
            yield f"Item {number} stands only if your {what} is the right one, and not NYISO's."
