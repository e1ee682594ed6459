"""The sheet that sets each of our lines beside the same line worked out by Excel."""

import numpy as np
import pandas as pd

from shadowbook.model.market_time import Grain, Span, iso
from shadowbook.model.progress import Progress
from shadowbook.reports.excel import MONEY, Excel, Formula, Heading, dollars
from shadowbook.reports.workbooks.live import LiveSheets
from shadowbook.rules.catalogue import all_charges
from shadowbook.settlement.ledger import Ledger

_HEADINGS = (
    Heading("Resource", width=22),
    Heading("Charge", width=32),
    Heading("Period", width=24),
    Heading("Shadowbook's amount", MONEY),
    Heading("Live amount", MONEY),
    Heading("Moved by", MONEY),
)


def add_calculation(
    excel: Excel, lines: pd.DataFrame, ledger: Ledger, month: Span, progress: Progress
) -> None:
    index = excel.grid("Calculation", _HEADINGS)
    by_resource = lines[lines["cents"].notna()].groupby("resource", sort=False)
    for done, (name, own) in enumerate(by_resource):
        progress(done / len(by_resource), f"Writing the formulas of {name}")
        facts = ledger.facts(str(name), month)
        axes = {
            charge: facts.timeline.axis(all_charges()[charge].grain)
            for charge in own["charge"].unique()
        }
        marked = {
            c: np.isin(axis.starts, own["start"][own["charge"] == c]) for c, axis in axes.items()
        }
        live = LiveSheets(excel, facts, marked)
        live.write()
        for line in own.to_dict("records"):
            charge, row = line["charge"], index.rows + 1
            cell = live.amount_cell(
                charge, int(np.searchsorted(axes[charge].starts, line["start"]))
            )
            period = iso(line["start"], Grain(line["grain"]))
            amounts = (
                dollars(line["cents"]),
                Formula(f"={cell}", line["cents"] / 100),
                Formula(f"=ROUND(E{row}-D{row},2)", 0),
            )
            index.record(_HEADINGS, (name, all_charges()[charge].title, period, *amounts))
    index.sheet.auto_filter.ref = f"A1:F{index.rows}"
