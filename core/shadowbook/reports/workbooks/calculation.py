"""The sheet that sets each of our lines beside the same line worked out by Excel."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from shadowbook.model.market_time import Grain, Span, floor_to, spoken
from shadowbook.model.running.progress import Progress
from shadowbook.reports.excel import MONEY, Excel, Formula, Heading
from shadowbook.reports.workbooks.live import LiveSheets
from shadowbook.rules.catalogue import all_charges
from shadowbook.rules.facts import Facts
from shadowbook.settlement.ledger import Ledger

#: The ledger by which each month was checked.
Ledgers = Callable[[Span], Ledger]
_HEADINGS = (
    Heading("Resource", width=20),
    Heading("Charge", width=32),
    Heading("Period", width=28),
    Heading("Shadowbook's amount", MONEY, 22),
    Heading("Live amount", MONEY),
    Heading("Moved by", MONEY, 12),
)


def with_facts(lines: pd.DataFrame, ledgers: Ledgers) -> Iterator[tuple[Facts, pd.DataFrame]]:
    """The lines of each resource in each month, with the facts that they were settled from."""
    months = floor_to(lines["start"].to_numpy(np.int64), Grain.MONTH)
    for _, own in lines.groupby([months, lines["resource"].to_numpy()]):
        month = Span.around(own["start"].iloc[0], Grain.MONTH)
        facts = ledgers(month).facts(own["resource"].iloc[0], month)
        # Where the resource changes within the month, each run of days has its own facts.
        grains = own["grain"].to_numpy()
        for part in facts.unchanged_parts():
            inside = own["start"].between(part.span.start, part.span.end - 1)
            if len(chosen := own[inside & ((grains < Grain.MONTH) | (part is facts))]):
                yield part, chosen
        if len(facts.unchanged_parts()) > 1 and (grains == Grain.MONTH).any():
            yield facts, own[grains == Grain.MONTH]


def add_calculation(
    excel: Excel, lines: pd.DataFrame, ledgers: Ledgers, progress: Progress
) -> None:
    index, lines = excel.grid("Calculation", _HEADINGS), lines[lines["cents"].notna()]
    is_dated = len(np.unique(floor_to(lines["start"].to_numpy(np.int64), Grain.MONTH))) > 1
    for facts, own in with_facts(lines, ledgers):
        name = facts.resource.name
        progress((index.rows - 1) / len(lines), f"Writing the formulas of {name}")
        axes = {c: facts.timeline.axis(all_charges()[c].grain) for c in own["charge"].unique()}
        marked = {
            c: np.isin(axis.starts, own["start"][own["charge"] == c]) for c, axis in axes.items()
        }
        title = f"{name[:13]} {facts.month}" if is_dated else name[:21]
        live = LiveSheets(excel, facts, marked, title)
        live.write()
        for line in own.to_dict("records"):
            charge, row, amount = line["charge"], index.rows + 1, line["cents"] / 100
            at = int(np.searchsorted(axes[charge].starts, line["start"]))
            period = spoken(line["start"], Grain(line["grain"]))
            amounts = (
                amount,
                Formula(f"={live.amount_cell(charge, at)}", amount),
                Formula(f"=ROUND(E{row}-D{row},2)", 0),
            )
            index.record(_HEADINGS, (name, all_charges()[charge].title, period, *amounts))
    index.sheet.auto_filter.ref = f"A1:F{index.rows}"
