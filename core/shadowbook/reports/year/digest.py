"""One month in a few numbers, which the book keeps so that a year opens at once."""

import json
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from shadowbook.model.market_time import Span
from shadowbook.reconcile.answer.totals import shares_of
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.findings import RECOVERED, Finding
from shadowbook.reconcile.statuses import INCOMPLETE

_ENERGY = ("da_energy", "rt_energy")


class Figures(NamedTuple):
    """Whole cents. shadow − awaited − (billed − not_compared) = difference."""

    #: Our own amounts, with no billed amount among them.
    shadow: int = 0
    billed: int = 0
    difference: int = 0
    recovered: int = 0
    #: The findings that are open or disputed: those that pay too little, and too much.
    underpaid: int = 0
    overpaid: int = 0
    #: What is billed, net, on lines that we have no amount for.
    not_compared: int = 0
    #: Our estimate of what has not been invoiced yet.
    awaited: int = 0
    #: These four add each billed line's size, whatever its sign.
    exact: int = 0
    within_range: int = 0
    not_computable: int = 0
    as_billed: int = 0
    #: Counts: of lines, of findings not yet disputed or accepted, and of what is missing.
    computed: int = 0
    undecided: int = 0
    incomplete: int = 0
    #: Our lines that are billed only within a wider line: the fleet's, or a longer period's.
    pooled: int = 0

    @property
    def checked(self) -> int:
        return self.exact + self.within_range

    @property
    def unchecked(self) -> int:
        return self.not_computable + self.as_billed

    @property
    def checked_share(self) -> float:
        """The Overview's first two shares together. NaN when nothing is billed."""
        if not self.checked + self.unchecked:
            return float("nan")
        shares = shares_of(self.exact, self.within_range, self.not_computable, self.as_billed)
        return round(sum(share.percent for share in shares[:2]) / 100, 3)


class Earning(NamedTuple):
    resource: str
    charge: str
    cents: int
    #: Lines that could not be computed, and are not in that sum.
    missing: int
    #: Lines that are in it.
    computed: int


@dataclass(frozen=True)
class Digest:
    span: Span
    #: None while there is no statement.
    version: float | None
    whole: Figures
    by_resource: dict[str, Figures]
    earnings: list[Earning]
    #: The energy that each resource settled, in the hours when it was a seller.
    mwh: dict[str, float]
    #: What is missing, each with the resource that it concerns, if one.
    gaps: list[tuple[str, str]]

    def of(self, resource: str | None) -> Figures:
        return self.whole if resource is None else self.by_resource.get(resource, Figures())

    def to_json(self) -> str:
        fields = (self.version, self.whole, self.by_resource, self.earnings, self.mwh, self.gaps)
        return json.dumps(fields)

    @classmethod
    def from_json(cls, span: Span, text: str) -> "Digest":
        version, whole, by_resource, earnings, mwh, gaps = json.loads(text)
        figures = {name: Figures(*own) for name, own in by_resource.items()}
        earned = [Earning(*earning) for earning in earnings]
        return cls(span, version, Figures(*whole), figures, earned, mwh, [*map(tuple, gaps)])

    @classmethod
    def empty(cls, span: Span) -> "Digest":
        return cls(span, None, Figures(), {}, [], {}, [])


def _billed_for_all(check: Check) -> set[str]:
    """The charges that are billed in totals that name no resource."""
    rows = check.rows
    totals = rows[(rows["resource"] == "") & rows["billed"].notna() & ~rows["is_remainder"]]
    return {name for joined in totals["charge"].unique() for name in joined.split("+")}


def _figures(check: Check, findings: list[Finding], resource: str | None = None) -> Figures:
    def stake(finding: Finding) -> int:
        rows = finding.rows
        return int(
            rows["at_stake"][rows["resource"] == resource].sum() if resource else finding.cents
        )

    whole, check = check, check.of_resource(resource) if resource else check
    if check.version is not None and not len(check.rows):
        cents = check.lines["cents"]
        return Figures(int(cents.sum()), computed=int(cents.count()), pooled=len(cents))
    findings = [f for f in findings if resource in (None, *f.rows["resource"].unique())]
    totals, has_statement = check.totals, check.version is not None
    open_ = [stake(f) for f in findings if f.is_claim and f.state in ("open", "disputed")]
    return Figures(
        shadow=totals.shadow_compared + totals.awaited if has_statement else totals.shadow,
        billed=totals.billed,
        difference=totals.difference,
        recovered=sum(stake(finding) for finding in findings if finding.state == RECOVERED),
        underpaid=sum(cents for cents in open_ if cents > 0),
        overpaid=-sum(cents for cents in open_ if cents < 0),
        not_compared=totals.not_compared,
        awaited=totals.awaited if has_statement else totals.shadow,
        exact=totals.exact,
        within_range=totals.within_range,
        not_computable=totals.not_computable,
        as_billed=totals.as_billed,
        computed=int(check.rows["shadow"].count() or check.lines["cents"].count()),
        undecided=sum(finding.state == "open" for finding in findings),
        incomplete=len(check.having(INCOMPLETE)),
        pooled=int(check.lines["charge"].isin(_billed_for_all(whole)).sum()) if resource else 0,
    )


def _earnings(lines: pd.DataFrame) -> list[Earning]:
    sums = lines.groupby(["resource", "charge"], sort=False)["cents"].agg(["sum", "size", "count"])
    return [
        Earning(resource, charge, int(cents), int(size - known), int(known))
        for resource, charge, cents, size, known in sums.reset_index().itertuples(False, None)
    ]


def _mwh_sold(lines: pd.DataFrame) -> dict[str, float]:
    hourly = lines[lines["charge"].isin(_ENERGY)].groupby(["resource", "start"])["mwh"].sum()
    sold = hourly.clip(lower=0).groupby("resource").sum()
    return {str(name): float(mwh) for name, mwh in sold.items()}


def digest_of(check: Check, findings: list[Finding]) -> Digest:
    names = filter(None, {*check.rows["resource"].unique(), *check.lines["resource"].unique()})
    return Digest(
        check.span,
        check.version,
        _figures(check, findings),
        {name: _figures(check, findings, name) for name in sorted(names)},
        _earnings(check.lines),
        _mwh_sold(check.lines),
        check.gaps,
    )
