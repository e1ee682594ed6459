"""A statement's lines, with each label turned into our charges."""

import numpy as np
import pandas as pd

from shadowbook.files.clues.labels import usual_charges
from shadowbook.model.arrays import Flags, Ints
from shadowbook.model.derived.renaming import present_names
from shadowbook.model.market_time import DAY_SECONDS, HOUR_SECONDS, Grain, Span, floor_to
from shadowbook.model.money import to_cents
from shadowbook.model.rows import Records, Rows
from shadowbook.model.words import fold
from shadowbook.rules.catalogue import all_charges, charges_named, find_charge, title_of
from shadowbook.store.view import View

LINE = ["resource", "charge", "grain", "start"]
#: A run of days has the grain of a day, and only its `end` tells it from its first day.
KEY = [*LINE, "end"]


class Labels:
    """The user's map, then our own names and titles, and then the usual wordings."""

    def __init__(self, records: Records) -> None:
        self._map = {self._key(row["label"]): row for row in records.rows("labels").records()}

    @staticmethod
    def _key(label: str) -> str:
        return fold(label).removesuffix(".0")

    def is_mapped(self, label: str) -> bool:
        return self._key(label) in self._map or bool(self.charges(label))

    def is_suggested(self, label: str) -> bool:
        """Whether only its wording says what it stands for."""
        is_known = self._key(label) in self._map or find_charge(label) is not None
        return not is_known and bool(self.charges(label))

    def charges(self, label: str) -> tuple[str, ...]:
        """None, for a label that is taken as billed."""
        if row := self._map.get(self._key(label)):
            return charges_named(row["charges"])
        if own := find_charge(label):
            return (own.name,)
        return usual_charges(label, {name: charge.group for name, charge in all_charges().items()})

    def sign(self, label: str) -> int:
        return -1 if self._map.get(self._key(label), {}).get("reverse_sign") else 1


def ends_of(starts: Ints, grains: Ints) -> Ints:
    """Where each hour, day or month ends."""
    ends = starts + HOUR_SECONDS
    for grain, days in ((Grain.DAY, 1), (Grain.MONTH, 31)):
        # Two hours more is safely inside the next one, whatever the clocks do.
        beyond = starts[grains == grain] + days * DAY_SECONDS + 2 * HOUR_SECONDS
        ends[grains == grain] = floor_to(beyond, grain)
    return ends


def with_ends(lines: pd.DataFrame) -> pd.DataFrame:
    if "end" in lines:
        return lines
    starts, grains = (lines[name].to_numpy(dtype=np.int64) for name in ("start", "grain"))
    return lines.assign(end=ends_of(starts, grains))


def is_run(lines: pd.DataFrame) -> Flags:
    """Which lines cover several days, and not just one month."""
    starts, grains = (lines[name].to_numpy(dtype=np.int64) for name in ("start", "grain"))
    return np.asarray(lines["end"].to_numpy() > ends_of(starts, grains))


def within(lines: pd.DataFrame, span: Span) -> Flags:
    return np.asarray((lines["start"] >= span.start) & (lines["end"] <= span.end))


def overlapping(lines: pd.DataFrame, span: Span) -> Flags:
    return np.asarray((lines["start"] < span.end) & (lines["end"] > span.start))


def hull(lines: pd.DataFrame) -> Span:
    """The whole days from the first of these lines to the last."""
    return Span(int(lines["start"].min()), int(lines["end"].max())).padded(0, 0)


def spans_of(lines: pd.DataFrame) -> list[Span]:
    """The distinct periods of these lines, in order."""
    starts, ends = (lines[edge].to_numpy(dtype=np.uint64) for edge in ("start", "end"))
    return [Span(*divmod(both, 2**32)) for both in np.unique(starts << 32 | ends).tolist()]


def period_texts(rows: pd.DataFrame, *, spoken: bool = False) -> list[str]:
    """Each row's period. One that was cut at a month's end shows as the statement has it."""
    rows = with_ends(rows)
    texts = {(s.start, s.end): s.title if spoken else str(s) for s in spans_of(rows)}
    own = [texts[pair] for pair in zip(rows["start"].tolist(), rows["end"].tolist(), strict=True)]
    if "whole" not in rows:
        return own
    return [
        (Span.parse(whole).title if spoken else whole) if isinstance(whole, str) and whole else text
        for text, whole in zip(own, rows["whole"].tolist(), strict=True)
    ]


def described(rows: pd.DataFrame) -> pd.DataFrame:
    """With the charge's `title` and the `period`, as people read them."""
    titles = [*map(title_of, rows["charge"])]
    return rows.assign(title=titles, period=period_texts(rows, spoken=True))


def lifted(lines: pd.DataFrame, grains: "pd.Series[int] | int") -> pd.DataFrame:
    """The lines, each moved up to at least this grain."""
    grain = np.maximum(lines["grain"].to_numpy(), grains)
    start, moved = lines["start"].to_numpy(copy=True), grain > lines["grain"].to_numpy()
    for coarser in np.unique(grain[moved]).tolist():
        start[grain == coarser] = floor_to(start[grain == coarser], Grain(coarser))
    if "end" in lines:
        ends = ends_of(start.astype(np.int64), np.asarray(grain))
        lines = lines.assign(end=np.where(moved, ends, lines["end"]))
    return lines.assign(grain=grain, start=start)


def _periods(rows: Rows) -> pd.DataFrame:
    """grain, start and end."""
    starts, grains = rows.times.astype(np.int64), rows["grain"].astype(np.int64)
    ends, last = ends_of(starts, grains), rows["period_end"]
    stated = np.flatnonzero(~np.isnan(last))
    beyond = ends_of(last[stated].astype(np.int64), np.full(len(stated), Grain.DAY))
    # An hour stays an hour, although its row names its own day as the last.
    runs = (grains[stated] > Grain.HOUR) | (beyond - starts[stated] > DAY_SECONDS + HOUR_SECONDS)
    at = stated[runs & (beyond > starts[stated])]
    ends[at] = beyond[runs & (beyond > starts[stated])]
    starts[at] = floor_to(starts[at], Grain.DAY)
    whole = (floor_to(starts[at], Grain.MONTH) == starts[at]) & (
        ends_of(starts[at], np.full(len(at), Grain.MONTH)) == ends[at]
    )
    grains[at] = np.where(whole, Grain.MONTH, Grain.DAY)
    return pd.DataFrame({"grain": grains, "start": starts, "end": ends})


def _rows_touching(records: View, month: Span) -> Rows:
    own = records.filed("statement", month)
    first = records.first_reaching("statement", "period_end", month.start)
    if first is None:
        return own
    earlier = records.filed("statement", Span(first, month.start))
    return Rows.join(own.table, [earlier.take(earlier["period_end"] >= month.start), own])


def versions_in(records: View, span: Span) -> list[float]:
    """The versions that have lines for any of this period."""
    found: set[float] = set()
    for month in span.months():
        rows = _rows_touching(records, month)
        found.update(rows["version"][overlapping(_periods(rows), span)].tolist())
    return sorted(found)


def _owners(rows: Rows, records: View) -> "pd.Series[str]":
    """A period in which a resource was renamed may have a line under each name. Both count."""
    owners = pd.Series(rows["resource"], dtype="str").fillna("")
    if names := present_names(records.filed("resources")):
        return owners.map({name: names.get(fold(name), name) for name in owners.unique()})
    return owners


def statement_lines(records: View, month: Span) -> pd.DataFrame:
    """Every line on file that touches the month, of any version and invoice.

    `charge` is our names joined by +, or else the label. `finest` is the finest grain at which we
    have that charge. `billed` is cents.
    """
    rows, labels = _rows_touching(records, month), Labels(records)
    periods = _periods(rows)
    codes, texts = pd.factorize(rows["charge"])
    names = [labels.charges(text) for text in texts]
    finest = [max((all_charges()[n].grain for n in charges), default=0) for charges in names]
    joined = ["+".join(charges) or text for charges, text in zip(names, texts, strict=True)]
    signs = np.array([labels.sign(text) for text in texts], dtype=np.int64)[codes]
    return pd.DataFrame(
        {
            "resource": _owners(rows, records),
            "charge": pd.array(joined, dtype="str").take(codes),
            **{name: periods[name] for name in ("grain", "start", "end")},
            "label": pd.Series(rows["charge"], dtype="str"),
            "is_ours": np.array([*map(bool, names)], dtype=bool)[codes],
            "finest": np.array(finest, dtype=np.int64)[codes],
            "billed": (to_cents(rows["amount"]) * signs).astype(np.float64),
            "invoice": pd.Series(rows["invoice"], dtype="str").fillna(""),
            "is_adjustment": rows["adjustment"] == 1,
            **{name: rows[name] for name in ("version", "mwh", "price", "file_id", "row")},
        }
    )


def added_up(lines: pd.DataFrame, by: list[str] = KEY) -> pd.DataFrame:
    """One row for each line."""
    repeated = lines.duplicated(by, keep=False)
    if not repeated.any():
        return lines
    groups = lines[repeated].groupby(by, as_index=False, sort=False)
    merged = groups.first().assign(
        billed=groups["billed"].sum()["billed"],
        mwh=groups["mwh"].sum(skipna=False)["mwh"],
        price=np.nan,
    )
    return pd.concat([lines[~repeated], merged], ignore_index=True)
