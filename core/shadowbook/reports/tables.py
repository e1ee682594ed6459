"""Prices and the check as scripts get them. Their columns, too, are a promise."""

import numpy as np
import pandas as pd

from shadowbook.model.market_time import Grain, Span
from shadowbook.model.words import count, sentence
from shadowbook.reconcile.certainty.leaning import leaning_range
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.statement import period_texts
from shadowbook.reconcile.statuses import ESTIMATE, INCOMPLETE, LEANING, MATCH
from shadowbook.reports.lines import Amounts, periods

#: More lines of one charge than this, that hourly data cannot check, are printed as one.
_MOST_UNCHECKED = 3


def price_table(prices: pd.DataFrame) -> pd.DataFrame:
    hours = periods(prices.assign(grain=int(Grain.HOUR)))
    return pd.DataFrame({"ptid": prices["ptid"], "hour_beginning": hours, "lbmp": prices["lbmp"]})


def full_notes(rows: pd.DataFrame) -> list[str]:
    """What a line rests on or lacks, then the detail of its cause."""
    texts = (rows[name].fillna("") for name in ("note", "detail", "narrowed") if name in rows)
    return [" ".join(filter(None, parts)) for parts in zip(*texts, strict=True)]


def _as_one(rows: pd.DataFrame, span: Span) -> dict[str, object]:
    """Many lines of one resource and charge, as a line for the whole period."""
    first, lines = rows.iloc[0], count(len(rows), "line")
    sums = rows[["shadow", "billed", "difference"]].sum(min_count=1).to_dict()
    if first["cause"] == LEANING:
        sums["low"], sums["high"] = leaning_range(rows)
    note = f"{lines} in all. {sentence(rows['note'].mode().iloc[0])}"
    named = first[["resource", "charge", "status", "cause"]].to_dict()
    return {**named, **sums, "period": str(span), "note": note}  # type: ignore[dict-item]


def _listed(check: Check) -> pd.DataFrame:
    """Lines that lean are one finding, and what hourly data cannot check is said once."""
    rows = check.rows[~check.rows["status"].isin((MATCH, ESTIMATE))]
    rows = rows.assign(period=period_texts(rows), note=full_notes(rows), place=range(len(rows)))
    blind = (rows["status"] == INCOMPLETE) & rows["resource"].isin(check.hourly_only)
    folding = rows[blind | (rows["cause"] == LEANING)]
    groups = [
        own
        for _, own in folding.groupby(["resource", "charge", "status"])
        if len(own) > _MOST_UNCHECKED or own["cause"].iloc[0] == LEANING
    ]
    if not groups:
        return rows
    folded = [{**_as_one(own, check.span), "place": own["place"].iloc[0]} for own in groups]
    rest = rows.drop(pd.concat(groups).index)
    return pd.concat([rest, pd.DataFrame(folded)]).sort_values("place")


def check_table(check: Check, amounts: Amounts) -> pd.DataFrame:
    rows = pd.concat(map(_listed, check.parts or [check]), ignore_index=True)
    names = ("shadow", "billed", "difference", "low", "high")
    money = {name: np.array(amounts(rows[name]), dtype=object) for name in names}
    columns = ["resource", "charge", "period", *names[:3], "status", "cause", "note", *names[3:]]
    return rows.assign(**money)[columns]
