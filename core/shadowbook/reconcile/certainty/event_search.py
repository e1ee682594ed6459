"""Looks for the events that would explain some lines.

The more the book's events say of a day, the better the fit must be. Where they say nothing, any
amount that an event could have made is set apart. Where they do, the event must reproduce the
billed amount, more closely than luck would.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from shadowbook.model.arrays import runs
from shadowbook.model.market_time import DAY_SECONDS, HOUR_SECONDS, Span
from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.causes import UNEXPLAINED
from shadowbook.reconcile.certainty.event_effects import Effect, Trials
from shadowbook.reconcile.certainty.event_fits import fitting_run
from shadowbook.reconcile.certainty.event_kinds import ARISING_FROM, KINDS, Kind, Suspect, merged
from shadowbook.reconcile.certainty.event_log import EventLog
from shadowbook.reconcile.moves import Row
from shadowbook.rules.catalogue import all_charges
from shadowbook.rules.facts import Facts
from shadowbook.rules.inputs.events import PICKUPS, applying_to
from shadowbook.settlement.ledger import Ledger
from shadowbook.settlement.settled import ESTIMATED

#: These only describe a difference, so an event may lie behind them.
_OPEN_CAUSES = ("", UNEXPLAINED, "quantity", "price", status.LEANING)
#: With no meter, the share of an event's effect that is allowed for the readings that it brings in.
_UNMETERED = 0.06
#: A range wider than this share of the difference does not show when an event began and ended.
_VAGUE = 0.25
#: The resources whose terms are held at once. A month of one with telemetry takes 60 MB.
_MOST_AT_HAND = 4


def period_of(row: Row) -> Span:
    return Span(row["start"], row["end"])


def _is_hour(row: Row) -> bool:
    return bool(row["end"] - row["start"] <= HOUR_SECONDS)


def _overlaps(suspect: Suspect, period: Span) -> bool:
    return suspect.start < period.end + HOUR_SECONDS and suspect.end > period.start - HOUR_SECONDS


class EventSearch:
    def __init__(
        self, rows: dict[int, Row], ledger: Ledger, month: Span, log: EventLog, tolerance: int
    ) -> None:
        self._rows, self._ledger, self._tolerance = rows, ledger, tolerance
        self._events = ledger.records.rows("events", month)
        self._log = log
        self._trials: dict[str, list[Trials]] = {}
        self._fitting: list[Suspect] = []
        self.found: dict[int, tuple[Suspect, ...]] = {}
        #: For long lines that events could explain only in part: which, and the cents they reach.
        self.in_part: dict[int, tuple[tuple[Suspect, ...], float]] = {}

    def _owners(self, row: Row) -> list[str]:
        return [row["resource"]] if row["resource"] else list(self._ledger.resources)

    def _trials_of(self, name: str) -> list[Trials]:
        """One for each run of days in which the resource stays the same."""
        if name not in self._trials:
            if len(self._trials) >= _MOST_AT_HAND:
                self._put_away([*self._trials][-_MOST_AT_HAND])
            own = [row for row in self._rows.values() if row["resource"] in (name, "")]
            span = Span(min(row["start"] for row in own), max(row["end"] for row in own))
            book = self._ledger
            known = (book.resources[name], span.padded(0, 0), book.records, book.settings)
            facts = Facts(*known, evidence=book.evidence_of(name))
            self._trials[name] = [*map(Trials, facts.unchanged_parts())]
        return self._trials[name]

    def _put_away(self, name: str) -> None:
        """Works out the effects that its rows may yet need, and frees what they came from."""
        for _, row in self._open():
            for kind in KINDS if row["resource"] in (name, "") else ():
                if row["cause"] in _OPEN_CAUSES or self._log.lacks(kind):
                    list(self._effects(row, kind, [name]))
        for trials in self._trials[name]:
            trials.close()

    def _effects(self, row: Row, kind: Kind, owners: Sequence[str] = ()) -> Iterator[Effect]:
        if row["cause"] == status.LEANING and not kind.evident:
            return
        for trials in chain.from_iterable(map(self._trials_of, owners or self._owners(row))):
            is_estimated = row["note"].startswith(ESTIMATED) or trials.lacks_readings(
                period_of(row)
            )
            for effect in trials.effects(kind, row["charge"], is_estimated=is_estimated):
                if (own := effect.during(period_of(row))).felt.any():
                    yield own

    def _stray(self, name: str) -> float:
        return self._ledger.resources[name].stated_stray or self._ledger.evidence_of(name).stray

    def _wanted(self, row: Row) -> tuple[float, float]:
        """The least and the most that an event must add, for the billed amount to be in range."""
        billed = np.nan_to_num(row["billed"])
        slack = self._tolerance + np.sqrt((row["end"] - row["start"]) / HOUR_SECONDS) / 2
        # An event changes which readings count, and so the noise that they bring.
        strays = (self._stray(name) for name in self._owners(row))
        is_unmetered = any(need.kind == "meter" for need in row["needs"]) or any(
            trials.lacks_meter(period_of(row))
            for name in self._owners(row)
            for trials in self._trials_of(name)
        )
        slack += abs(row["difference"]) * (_UNMETERED if is_unmetered else max(strays))
        return billed - row["high"] - slack, billed - row["low"] + slack

    def _open(self) -> list[tuple[int, Row]]:
        return [(n, row) for n, row in self._rows.items() if n not in self.found]

    def _suspects(self, row: Row) -> list[Suspect]:
        """Those that fit some line and may bear on this one. A pickup is called for everyone."""
        return [
            suspect
            for suspect in self._fitting
            if _overlaps(suspect, period_of(row))
            and (row["resource"] in (suspect.resource, "") or suspect.event in PICKUPS)
        ]

    def _fit(self, row: Row, kind: Kind) -> tuple[Suspect, bool] | None:
        """The event that reproduces the row, and whether luck might have found it."""
        for effect in self._effects(row, kind):
            if fit := fitting_run(effect, *self._wanted(row), kind):
                span, is_timed, is_luck = fit
                is_timed &= effect.is_separable and not row["note"].startswith(ESTIMATED)
                is_timed &= row["high"] - row["low"] <= _VAGUE * abs(row["difference"])
                mw = None
                if is_timed and kind.event == "out_of_merit":
                    mw = max(t.highest_output(span) for t in self._trials_of(effect.resource))
                event = Suspect(kind.event, effect.resource, span.start, span.end, is_timed, mw)
                return event, is_luck
        return None

    def reproduce(self, kind: Kind) -> None:
        """The rows that one event of this kind reproduces."""
        doubted = []
        for n, row in self._open():
            # Many events make a line vanish, and it may simply have been dropped.
            is_dropped = not abs(row["billed"]) > 0 and not kind.evident
            vanishes = is_dropped and (row["shadow"] > 0 or kind.event in PICKUPS)
            if (vanishes or row["cause"] not in _OPEN_CAUSES) and not self._log.lacks(kind):
                continue
            if fit := self._fit(row, kind):
                is_lenient = self._log.takes_any_fit(kind, period_of(row), is_hour=_is_hour(row))
                if fit[1] and not is_lenient:
                    doubted.append((n, fit[0]))
                else:
                    self.found[n] = fit[:1]
        # One that luck cannot explain vouches for the resource's others of its kind, and two
        # that agree on the time vouch for one another.
        sure = {(s.event, s.resource) for found in self.found.values() for s in found if s.fits}
        times = Counter(suspect[2:4] for _, suspect in doubted)
        self.found |= {
            n: (s,) for n, s in doubted if (s.event, s.resource) in sure or times[s[2:4]] > 1
        }
        self._gather()

    def _gather(self) -> None:
        """The events whose time is known to the hour, or better."""
        self._fitting = merged(
            suspect
            for n, found in self.found.items()
            for suspect in found
            if suspect.fits or _is_hour(self._rows[n])
        )

    def follow(self, kind: Kind) -> None:
        """The guarantees and the like that an event which fits another line would move.

        Their amounts turn on when it began and ended, which that line may not show.
        """
        for n, row in self._open() if self._fitting else ():
            known = [s for s in self._suspects(row) if _is_like(s.event, kind.event)]
            if known and row["cause"] in _OPEN_CAUSES:
                for effect in self._effects(row, kind):
                    if not effect.is_separable:
                        self.found[n] = tuple(s._replace(resource=effect.resource) for s in known)

    def bound(self) -> None:
        """The rows whose billed amount lies within what the possible events could add."""
        for n, row in self._open():
            named, short_reach = self._bounding(row) if row["cause"] in _OPEN_CAUSES else ((), 0)
            if named and not short_reach:
                self.found[n] = named
            elif named and not _is_hour(row) and self._log.is_silent(period_of(row)):
                self.in_part[n] = (named, short_reach)
        self._gather()
        for kind in KINDS:
            self.follow(kind)

    def _bounding(self, row: Row) -> tuple[tuple[Suspect, ...], float]:
        """The events and, if they fall short of the billed amount, the most that they could add."""
        least, most = self._wanted(row)
        side, needed = (1, least) if least > 0 else (-1, -most)
        nearby, named = self._suspects(row), list[Suspect]()
        best: dict[tuple[str, int, int], float] = {}
        for kind in KINDS:
            known = [suspect for suspect in nearby if _is_like(suspect.event, kind.event)]
            # Its level is not known, so it can explain any overpayment that it could reach.
            is_levelled = kind.event == "out_of_merit" and side > 0 and _is_hour(row)
            if not (known or self._log.lacks(kind) or kind.evident or is_levelled):
                continue
            for effect in self._effects(row, kind):
                gains = np.maximum(side * (effect.most if side > 0 else effect.least), 0)
                # Only a fit counts where one can be had: for an hour, and an event with no level.
                can_fit = _is_hour(row) and effect.is_separable and not kind.graded
                if not (known or is_levelled or (self._log.lacks(kind) and not can_fit)):
                    days = (Span(int(t), int(t) + 1).padded(0, 0) for t in effect.starts)
                    gains *= kind.evident and np.array([self._log.is_silent(d) for d in days])
                cells = zip(effect.starts.tolist(), effect.ends.tolist(), gains, strict=True)
                for start, end, gain in cells:
                    key = (effect.resource, start, end)
                    best[key] = max(best.get(key, 0), gain)
                named += [
                    Suspect(kind.event, effect.resource, *_edges(effect, run), False)
                    for run in runs(gains > 1e-3)
                ]
                if sum(best.values()) >= needed and named:
                    return tuple(named), 0
        return tuple(named), side * float(np.ceil(sum(best.values())))

    def arising(self) -> None:
        """The rows billed for a charge that only an event gives rise to, with none on file."""
        for n, row in self._open():
            names = ARISING_FROM.get(row["charge"])
            if not names or not abs(row["billed"]) > abs(row["shadow"]):
                continue
            period, charge = period_of(row), all_charges()[row["charge"]]
            for name in self._owners(row):
                resource = self._ledger.resources[name]
                held = applying_to(resource, self._events)
                near = (held["start"] < period.end) & (held["end"] > period.start)
                is_long = period.end - period.start > DAY_SECONDS + HOUR_SECONDS
                if resource.type in charge.types and (
                    not np.isin(held["event"][near], names).any() or is_long
                ):
                    known = [s for s in self._suspects(row) if s.event in names]
                    whole = Suspect(names[0], name, period.start, period.end, False)
                    self.found[n] = tuple(s._replace(resource=name) for s in known) or (whole,)
                    break

    def close(self) -> None:
        for trials in chain.from_iterable(self._trials.values()):
            trials.close()


def _is_like(event: str, other: str) -> bool:
    return event == other or (event in PICKUPS and other in PICKUPS)


def _edges(effect: Effect, run: tuple[int, int]) -> tuple[int, int]:
    return int(effect.starts[run[0]]), int(effect.ends[run[1] - 1])
