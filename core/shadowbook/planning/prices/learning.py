"""A forecast of Day-Ahead LBMPs, learned from one location's history and that of the zones.

A ridge regression, pooled over the hours, corrects the mean of yesterday and of like days. Its
answer is blended with a longer mean of like days, since a spike seldom comes twice in one hour.
Every array has a row for each calendar day and a column for each clock hour. NaN is no price.
"""

from datetime import date, timedelta

import numpy as np

from shadowbook.model.arrays import Flags, Floats

TRAINING_DAYS, _WEEKS, _LIKE_DAYS = 182, 8, 28
#: How far back the inputs of one day's forecast reach.
FEATURE_DAYS = 7 * _WEEKS
#: The days after which a day counts half: in like days, in their longer mean, and in training.
_RECENT, _LONGER, _MEMORY = 5, 10, 60
_UNLIKE_WEIGHT, _PENALTY, _BLEND = 0.1, 1.0, 1 / 3
#: Prices are linear below about this many dollars and logarithmic above, so spikes do not rule.
_KNEE = 20.0
_EARLY_HOURS = np.exp(-np.arange(24) / 4)
_MONDAY, _THURSDAY, _SATURDAY = 0, 3, 5


def is_day_off(day: date) -> bool:
    """A weekend, or one of the six holidays that the power markets keep."""
    fixed = ((1, 1), (7, 4), (12, 25))
    if day.weekday() >= _SATURDAY or (day.month, day.day) in fixed:
        return True
    if day.weekday() == _MONDAY:
        observed = (day.month, day.day - 1) in fixed
        return observed or (day.month == 5 and day.day > 24) or (day.month == 9 and day.day < 8)
    return day.weekday() == _THURSDAY and day.month == 11 and 22 <= day.day <= 28


def _mean(rows: Floats, weights: Floats) -> Floats:
    """Over the rows that are known. Zero if none is."""
    known = ~np.isnan(rows[:, 0])
    return np.asarray(weights[known] @ rows[known] / (weights[known].sum() or 1))


class Learner:
    def __init__(self, first: date, prices: Floats, zones: Floats) -> None:
        """`zones` is the mean over NYISO's zones. The first FEATURE_DAYS are never forecast."""
        self._first, self._prices = first, prices
        self._own, self._zones = np.arcsinh(prices / _KNEE), np.arcsinh(zones / _KNEE)
        days = [first + timedelta(days=n) for n in range(len(prices))]
        self._off: Flags = np.array([*map(is_day_off, days)])
        self._known = ~np.isnan(prices[:, 0])
        self._lessons: dict[int, Floats] = {}

    def _like(self, rows: Floats, n: int, off: bool, half_life: float) -> Floats:
        past = np.arange(n - _LIKE_DAYS, n)
        alike = np.where(self._off[past] == off, 1, _UNLIKE_WEIGHT)
        return _mean(rows[past], alike * 0.5 ** ((n - past) / half_life))

    def _weekday(self, own: Floats, n: int, days_back: int) -> Floats:
        """How that day of the week has differed from the like days of its own week."""
        weeks = own[n - FEATURE_DAYS : n].reshape(_WEEKS, 7, 24)
        off, at = self._off[n - FEATURE_DAYS : n].reshape(_WEEKS, 7), 7 - days_back
        alike = (off == off[:, [at]]) & ~np.isnan(weeks[:, :, 0])
        usual = np.where(alike[:, :, None], weeks, 0).sum(axis=1)
        usual /= np.maximum(alike.sum(axis=1), 1)[:, None]
        return _mean(weeks[:, at] - usual, np.ones(_WEEKS))

    def _inputs(self, own: Floats, zones: Floats, n: int) -> tuple[Floats, Floats]:
        """The first guess at day `n`, and what may correct it. Only earlier rows are read."""
        off, was_off, last = self._off[n], self._off[n - 1], own[n - 1]
        like = self._like(own, n, off, _RECENT)
        like_last, all_zones = (
            self._like(own, n, was_off, _RECENT),
            self._like(zones, n, off, _RECENT),
        )
        surprise = last - like
        gaps = np.array(
            [
                surprise,
                own[n - 2] - like,
                own[n - 7] - like,
                like - like_last,
                self._like(own, n, off, _LIKE_DAYS / 2) - like,
                self._weekday(own, n, 7),
                self._weekday(own, n, 1),
                zones[n - 1] - all_zones,
            ]
        )
        gaps[np.isnan(gaps)] = 0
        neighbours = np.convolve([surprise[0], *surprise, surprise[-1]], [0.5, 0, 0.5], "valid")
        shapes = np.vstack([gaps, like, neighbours, (all_zones - like) * all_zones.any()])
        drift = (last - like_last)[-2:].mean() - (last - like_last).mean()
        levels = np.append(gaps.mean(axis=1), [drift, 0.2 * (int(off) - int(was_off))])
        midnight = _EARLY_HOURS * (surprise[-1] - surprise.mean())
        # A day's shape and its level persist differently, so each has its own coefficient.
        parts = shapes - shapes.mean(axis=1, keepdims=True), np.outer(levels, np.ones(24)), midnight
        return (last + like) / 2, np.vstack(parts)

    def _lesson(self, n: int) -> Floats:
        """One day's share of the normal equations."""
        if n not in self._lessons:
            guess, inputs = self._inputs(self._own, self._zones, n)
            self._lessons[n] = inputs @ np.vstack([inputs, self._own[n] - guess]).T
        return self._lessons[n]

    def _teachers(self, n: int) -> list[int]:
        days = np.arange(max(n - TRAINING_DAYS, FEATURE_DAYS), n)
        return list(days[self._known[days] & self._known[days - 1]].tolist())

    def history_days(self, day: date, most_age: int) -> int:
        """How many days it could learn from; none if the latest is older than `most_age`."""
        n = (day - self._first).days
        return len(self._teachers(n)) if self._known[n - most_age : n].any() else 0

    def forecast(self, day: date, ahead: int = 0) -> Floats:
        """For `ahead` days after `day`, by clock hour, from the days before `day` alone."""
        start = (day - self._first).days
        teachers = self._teachers(start)
        weights = 0.5 ** ((start - np.array(teachers)) / _MEMORY)
        sums = np.einsum("d,dij->ij", weights, np.array([*map(self._lesson, teachers)]))
        learned = np.linalg.solve(sums[:, :-1] + _PENALTY * np.eye(len(sums)), sums[:, -1])
        own, zones, prices = (rows.copy() for rows in (self._own, self._zones, self._prices))
        own[start:] = zones[start:] = prices[start:] = np.nan
        seen = own[start - _LIKE_DAYS : start]
        # Days that are not known yet are forecast in turn, each from the one before.
        for n in range(int(np.flatnonzero(self._known[:start])[-1]) + 1, start + ahead + 1):
            guess, inputs = self._inputs(own, zones, n)
            own[n] = np.clip(guess + learned @ inputs, np.nanmin(seen) - 1, np.nanmax(seen) + 1)
        like = self._like(prices, start, self._off[start + ahead], _LONGER)
        return np.asarray((1 - _BLEND) * _KNEE * np.sinh(own[start + ahead]) + _BLEND * like)
