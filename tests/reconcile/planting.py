"""Plants billing errors in a statement made from a book's own lines, and scores the check."""

import random
from collections import Counter
from itertools import pairwise

import pandas as pd

from shadowbook.model.certainty import Certainty
from shadowbook.model.market_time import Grain
from shadowbook.reconcile.statement import LINE, lifted
from shadowbook.reconcile.statuses import DIFFERENCES
from shadowbook.reports.lines import periods, plain_amounts
from shadowbook.rules.catalogue import all_charges
from shadowbook.rules.facts import Facts
from shadowbook.settlement.engine import settle
from shadowbook.settlement.overlay import without
from shadowbook.settlement.settled import lines_frame


def _cents(lines, grain):
    return lifted(lines, int(grain)).groupby(LINE)["cents"].sum()


def plant(book, month, grain, count, seed, path, earlier=None):
    """Imports the statement as version 9, and returns each planted line's true cause."""
    ledger, draw = book.file.ledger, random.Random(seed)
    lines = ledger.lines(month)
    ours = _cents(lines, grain)
    every = lifted(lines_frame(ledger.settled(month).values(), zeros=True), int(grain))
    is_exact = every.groupby(LINE)["certainty"].max().reindex(ours.index) == Certainty.EXACT

    def settled(records, settings=ledger.settings):
        units = (
            Facts(resource, month, records, settings) for resource in ledger.resources.values()
        )
        amounts = (settle(facts, all_charges()) for facts in units)  # quicker with no ranges
        return _cents(lines_frame(amounts), grain).reindex(ours.index, fill_value=0)

    mwh = lifted(lines, int(grain)).groupby(LINE)["mwh"].sum()
    wrong = {
        "meter_not_applied": settled(without(ledger.records, "meter")),
        "other_reading": settled(
            ledger.records, ledger.settings.forcing("deviation_basis", "beyond_limit")
        ),
        "earlier_version": settled(earlier or ledger.records),
        "sign": -ours,
        "unexplained": ours
        + [draw.choice([-1, 1]) * round(10 ** draw.uniform(0.5, 5)) for _ in ours],
        "quantity": (ours * 0.9).round().where(mwh.abs() > 1, ours),
        "price": (ours * 1.1).round().where(mwh.abs() > 1, ours),
        "": ours * float("nan"),
    }
    table = pd.DataFrame({"cents": ours, "mwh": float("nan"), "price": float("nan")})
    planted = {}
    for cause, amounts in wrong.items():
        able = [
            key
            for key in ours.index[~((amounts - ours).abs() <= 1) & (ours.abs() > 1) & is_exact]
            if key not in planted
        ]
        for key in draw.sample(able, min(count // len(wrong), len(able))):
            planted[key], table.loc[key, "cents"] = cause, amounts[key]
            if cause in ("quantity", "price"):
                table.loc[key, "mwh"] = stated = mwh[key] * (0.9 if cause == "quantity" else 1)
                table.loc[key, "price"] = amounts[key] / 100 / stated
    hourly = [key for key in ours.index if key[1] == "da_energy" and key[2] == Grain.HOUR]
    for resource, charge, own, start in draw.sample(hourly, min(count // 20, len(hourly))):
        run = [(resource, charge, own, start + n * 3600) for n in range(5)]
        if all(key in ours.index and key not in planted for key in run):
            for before, key in pairwise(run):
                if abs(ours[before] - ours[key]) > 1:
                    planted[key], table.loc[key, "cents"] = "hour_shift", ours[before]
    table = table.dropna(subset="cents").reset_index()
    table = table.assign(version=9, period=periods(table), amount=plain_amounts(table["cents"]))
    table[["version", "resource", "charge", "period", "amount", "mwh", "price"]].to_csv(
        path, index=False
    )
    book.import_files(path)
    return planted


def score(check, planted):
    """Counts the right causes, the lines left unexplained, and each way of being wrong."""
    found = check.having(*DIFFERENCES).set_index(LINE)["cause"].to_dict()
    tally = Counter(false_alarm=len(set(found) - set(planted)))
    # Billed beyond ours over days with no schedule rows, a line may hold awards that we lack.
    unsure = check.having("incomplete")
    unsure = unsure[unsure["note"].str.contains("no Day-Ahead schedules")].set_index(LINE).index
    for key, cause in planted.items():
        if key in unsure:
            tally["unscheduled"] += 1
            continue
        given = found.get(key)
        tally[
            "missed"
            if given is None
            else "right"
            if given == cause
            else "no_cause"
            if given == "unexplained"
            else "wrong"
        ] += 1
    return tally
