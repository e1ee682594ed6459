"""GEN_RTD: base points and real-time services.

The guide does not say whether a stamp begins or ends its interval, so the file must show it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from shadowbook.files.faults import refusal
from shadowbook.files.marketplace.awards import awarded
from shadowbook.files.marketplace.download import Download, Entry
from shadowbook.model.arrays import Ints
from shadowbook.model.market_time import HOUR_SECONDS, Grain, Span
from shadowbook.model.marketplace import GEN_SCHEDULE
from shadowbook.model.rows import Rows
from shadowbook.model.tables.operations import DISPATCH
from shadowbook.model.words import count
from shadowbook.model.zones import ZONES

_USUAL_SECONDS, _LONGEST_SECONDS = 300, 900


def _price_stamps(download: Download, name: str, times: Ints) -> Ints:
    """The ends of the real-time intervals on these days, where the book has their prices."""
    days = Span(int(times.min()), int(times.max()) + 1).padded(1, 1)
    own = [download.resources[name].ptid] if name in download.resources else []
    for ptid in [*own, *(zone.ptid for zone in ZONES)] if download.records else ():
        assert download.records
        if len(found := download.records.rows("rt_lbmp", days, ptid)):
            return found.times
    return np.zeros(0, dtype=np.int64)


def _by_edges(times: Ints, prices: Ints) -> bool | None:
    """Whether the stamps end their intervals. A day's prices run from its first end to midnight."""
    first, last = int(times.min()), int(times.max())
    opens, closes = (Span.around(time, Grain.DAY).start for time in (first, last))
    if (first == opens) != (last == closes):
        return last == closes
    later = prices[prices > opens]
    return opens < first <= (later[0] if len(later) else opens + _USUAL_SECONDS) or None


def _by_hours(times: Ints) -> bool | None:
    """A run of whole hours shows it, but so may a unit that started or stopped on the hour."""
    opens, closes = (int(time) % HOUR_SECONDS == 0 for time in (times.min(), times.max()))
    return closes if opens != closes else None


def _by_bids(series: list[list[Entry]]) -> bool | None:
    """A row on the hour carries the bid of the hour that it ends, or of the one that it begins."""
    votes = Counter(
        this["bid_id"] == before["bid_id"]
        for own in series
        for before, this, after in zip(own, own[1:], own[2:], strict=False)
        if this["time"] % HOUR_SECONDS == 0
        and (this["bid_id"] == before["bid_id"]) != (this["bid_id"] == after["bid_id"])
    )
    return next(iter(votes)) if len(votes) == 1 else None


def _ends(starts: Ints, prices: Ints) -> Ints:
    """The next stamp of either file or, with none near, the next five-minute mark."""
    known = np.append(np.union1d(starts, prices), np.iinfo(np.int64).max)
    following = known[np.searchsorted(known, starts, side="right")]
    is_near = (following - starts <= _LONGEST_SECONDS) & np.isin(starts, prices)
    usual = (starts // _USUAL_SECONDS + 1) * _USUAL_SECONDS
    is_own = np.isin(following, starts) & (following - starts <= _LONGEST_SECONDS)
    return np.where(is_near | is_own, following, np.minimum(usual, following))


def gen_rtd(download: Download) -> Iterator[Rows]:
    entries = download.timed(download.binding(download.entries(GEN_SCHEDULE)), hourly=False)
    if not entries:
        return
    download.name_resources(entries)
    series: dict[str, list[Entry]] = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: entry["time"]):
        series[entry["resource"]].append(entry)
    times = np.unique([entry["time"] for entry in entries])
    prices = _price_stamps(download, entries[0]["resource"], times)
    edges, bids = _by_edges(times, prices), _by_bids(list(series.values()))
    if edges is None and bids is None and (edges := _by_hours(times)) is None:
        raise refusal(
            download.faults.file,
            "it does not show whether a stamp begins or ends its interval. Download a whole day.",
        )
    # A download by date would begin at midnight either way, so the bids outweigh that sign.
    is_ending = bool(edges or bids)
    said = "end" if is_ending else "begin"
    download.faults.remark(f"its stamps {said} their intervals, going by where its hours turn.")
    priced = times[(times > prices.min()) & (times <= prices.max())] if len(prices) else times[:0]
    if len(odd := np.setdiff1d(priced, prices)):
        download.faults.remark(f"the real-time prices lack {count(len(odd), 'stamp')} that it has.")
    ends = dict(
        zip(times.tolist(), (times if is_ending else _ends(times, prices)).tolist(), strict=True)
    )
    awards = awarded(download, entries, "base_point_mw")
    yield download.rows(DISPATCH, [{**e, "interval_ending": ends[e["time"]]} for e in awards])
