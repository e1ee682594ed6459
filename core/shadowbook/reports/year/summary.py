"""A period's months side by side, and its revenue by charge and by resource."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from shadowbook.model.market_time import Grain, Span, spoken
from shadowbook.model.money import money
from shadowbook.model.words import count, listed
from shadowbook.reports.lines import Amounts
from shadowbook.reports.year.digest import Digest, Earning, Figures
from shadowbook.rules.catalogue import title_of

#: After `month`. The first four are a promise to scripts.
AMOUNTS = ("shadow", "billed", "difference", "recovered", "open", "not_compared", "awaited")
_OF_A_STATEMENT = ["billed", "difference", "recovered", "open", "not_compared"]
_KW_PER_MW = 1000
_TITLES: dict[str, Callable[[Any], str]] = {
    "charge": title_of,
    "resource": str,
    "month": partial(spoken, grain=Grain.MONTH),
}


def _months_in(span: Span) -> float:
    return len(span.days()) / len(span.months()[0].days())


@dataclass(frozen=True)
class Summary:
    span: Span
    digests: list[Digest]
    #: The one resource that it is about, if not all.
    resource: str | None
    #: The size of each resource that produces.
    sizes_mw: dict[str, float]

    @cached_property
    def total(self) -> Figures:
        months = (digest.of(self.resource) for digest in self.digests)
        return Figures(*map(sum, zip(Figures(), *months, strict=True)))

    @property
    def title(self) -> str:
        return f"{self.resource or 'Month by month'}: {self.span.title}"

    @property
    def has_statement(self) -> bool:
        return any(map(self._is_billed, self.digests))

    def _is_billed(self, digest: Digest) -> bool:
        """Whether its statement says anything of this resource and period by themselves."""
        own = digest.of(self.resource)
        return digest.version is not None and bool(own.checked or own.unchecked or not own.pooled)

    @property
    def checked_share(self) -> float:
        return self.total.checked_share

    def gaps(self, digest: Digest) -> list[str]:
        return [text for who, text in digest.gaps if self.resource in (None, who) or not who]

    @property
    def is_clean(self) -> bool:
        total = self.total
        lacking = total.incomplete or total.pooled or any(map(self.gaps, self.digests))
        is_open = total.underpaid or total.overpaid or total.undecided
        return self.has_statement and not (is_open or lacking)

    @property
    def verdict(self) -> str:
        total = self.total
        if not (total.computed or total.incomplete or self.has_statement):
            return f"There is nothing to settle in {self.span.title} yet."
        sides = ((total.underpaid, "underpaid"), (total.overpaid, "overpaid"))
        open_ = listed(f"{money(cents)} {words}" for cents, words in sides if cents)
        parts = (
            f"Still open: {open_}." if open_ else "No difference is open." * self.has_statement,
            f"{money(total.recovered)} has been recovered." * (total.recovered > 0),
            f"About {money(total.awaited)} is not invoiced yet." * bool(total.awaited),
            f"{count(total.incomplete, 'line')} could not be computed." * bool(total.incomplete),
            f"{count(total.pooled, 'line')} cannot be checked apart from the statement's totals."
            * bool(total.pooled),
        )
        return " ".join(filter(None, parts))

    def _note(self, digest: Digest) -> str:
        figures = digest.of(self.resource)
        if digest.version is None and not (figures.computed or figures.incomplete):
            return "No data."
        parts = (
            "No statement yet." * (digest.version is None),
            f"{count(figures.incomplete, 'line')} not computed." * bool(figures.incomplete),
            *(self.gaps(digest) or ["Billed in the fleet's totals."] * bool(figures.pooled))[:1],
        )
        return " ".join(filter(None, parts))

    @cached_property
    def months(self) -> pd.DataFrame:
        """span, AMOUNTS in cents, checked_share and note. What is not known is NaN."""
        digests = self.digests
        table = pd.DataFrame([digest.of(self.resource) for digest in digests], dtype=float)
        table["open"] = table["underpaid"] - table["overpaid"]
        table.loc[[not self._is_billed(digest) for digest in digests], _OF_A_STATEMENT] = np.nan
        table.loc[table["computed"] == 0, ["shadow", "difference", "open", "awaited"]] = np.nan
        return table.assign(
            span=np.array([digest.span for digest in digests]),
            checked_share=[digest.of(self.resource).checked_share for digest in digests],
            note=[*map(self._note, digests)],
        )

    def table(self, amounts: Amounts) -> pd.DataFrame:
        """As scripts get it."""
        months = self.months
        return pd.DataFrame(
            {
                "month": [str(span.months()[0]) for span in months["span"]],
                **{name: np.array(amounts(months[name]), dtype=object) for name in AMOUNTS},
                "checked_percent": (months["checked_share"] * 100).round(1),
                "note": months["note"],
            }
        )

    @cached_property
    def earnings(self) -> pd.DataFrame:
        """month (its start), then the fields of an Earning."""
        rows = [
            (digest.span.months()[0].start, *earning)
            for digest in self.digests
            for earning in digest.earnings
            if self.resource in (None, earning.resource)
        ]
        return pd.DataFrame(rows, columns=["month", *Earning._fields])

    def listing(self) -> pd.DataFrame:
        """Each month's revenue by resource and charge, in dollars, for a pivot table."""
        earned = self.earnings
        names = {by.title(): earned[by].map(_TITLES[by]) for by in ("month", "resource", "charge")}
        amounts = earned["cents"].where(earned["computed"] > 0) / 100
        return pd.DataFrame({**names, "Amount": amounts, "Lines missing": earned["missing"]})

    def revenue(self, by: str) -> pd.DataFrame:
        """By charge, resource or month: title, cents, missing, mwh, per_mwh and per_kw_month.

        A rate is given only for resources that produce. A charge's is over all their MWh and kW.
        """
        earned = self.earnings
        table = earned.groupby(by, sort=False)[["cents", "missing", "computed"]].sum()
        table["cents"] = table["cents"].where(table["computed"] > 0)
        bases = pd.DataFrame(
            [
                (d.span.months()[0].start, name, d.mwh.get(name, 0), mw * _months_in(d.span))
                for d in self.digests
                for name, mw in self.sizes_mw.items()
                if name in d.by_resource and self.resource in (None, name)
            ],
            columns=["month", "resource", "mwh", "mw_months"],
        ).astype({"mwh": float, "mw_months": float})
        own = earned[earned["resource"].isin(self.sizes_mw) & (earned["computed"] > 0)]
        dollars = (own.groupby(by)["cents"].sum() / 100).reindex(table.index).astype(float)
        for base in ("mwh", "mw_months"):
            is_shared = by == "charge"
            sums = (
                bases[base].sum(skipna=False)
                if is_shared
                else bases.groupby(by)[base].sum(skipna=False)
            )
            table[base] = sums
            table[base] = table[base].where(table[base] > 0)
        table["per_mwh"] = (dollars / table["mwh"]).round(2) + 0.0
        table["per_kw_month"] = (dollars / table["mw_months"] / _KW_PER_MW).round(2) + 0.0
        table = table if by == "month" else table.sort_values("cents", ascending=False)
        return table.assign(title=[*map(_TITLES[by], table.index)]).reset_index()
