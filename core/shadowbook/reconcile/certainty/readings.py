"""Whose readings of output are on file: NYISO's, or the Supplier's own, which stray from them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Flags, Floats
from shadowbook.model.market_time import Span
from shadowbook.model.words import count, figure
from shadowbook.reconcile.certainty.evidence import AWARDS
from shadowbook.reconcile.certainty.jitter import NOISE, effect_of_noise, over_rows
from shadowbook.reconcile.certainty.leaning import Lean, lean_of
from shadowbook.reconcile.certainty.ranges import INDEXED, READINGS
from shadowbook.reconcile.statement import hull, within
from shadowbook.rules.catalogue import all_charges
from shadowbook.rules.energy import settled_mw
from shadowbook.rules.facts import Facts
from shadowbook.rules.inputs.output import metered
from shadowbook.rules.inputs.prices import hours_long, rt_lbmp
from shadowbook.settlement.ledger import Ledger

#: A range allows each reading this many times the usual error.
REACH = 5
#: With fewer lines than this, the size of the noise cannot be measured.
_ENOUGH = 12
#: The usual error that is allowed then, and the most that can be noise when it is measured.
_UNMEASURED, _MOST_NOISE = 0.0025, 0.02
#: A line tells something only if a trial's noise moves it by this many cents.
_TELLING_CENTS = 3
#: Where no more than this share of the lines is off, the readings are plainly NYISO's.
_FEW = 0.05
#: So many small misses, on both sides, are no billing errors.
_SCATTER = 3
#: A line that is moved by less than this may match by luck.
_BEYOND_LUCK_CENTS = 20
#: Matching lines tell against noise unless luck would give them all this often. The noise is
#: taken to be at least this share of a trial's.
_LUCK, _FAINTEST = 0.02, 0.1
#: The median size of a normal error over a three-draw estimate of its deviation.
_MEDIAN_ERROR = 0.765


@dataclass(frozen=True)
class Readings:
    """What the month shows of one resource whose lines do not match to the cent."""

    #: Blank where the statement has only lines for all resources.
    resource: str
    #: The most by which a reading strays from NYISO's, as a share. Zero for NYISO's own.
    stray: float
    #: How that is known.
    basis: str
    #: Its rows of the check, and the value in cents of each one's energy.
    index: "pd.Index[int]"
    gross: Floats
    lean: Lean | None
    #: Its lines miss by more than noise, and so do not show whether there is any.
    is_unclear: bool = False

    @property
    def words(self) -> str:
        usual, most = (figure(100 * self.stray / n, 2) for n in (REACH, 1))
        whose = f"{self.resource}'s" if self.resource else "The"
        return (
            f"{whose} readings are taken to be your own, about {usual}% from NYISO's and at most "
            f"{most}%: {self.basis}."
        )


def _energy(facts: Facts, rows: pd.DataFrame) -> tuple[Floats, Flags]:
    """The value of each row's energy, and whether all of it has a revenue meter value."""
    if facts.resource.type not in all_charges()["rt_energy"].types:
        return np.zeros(len(rows)), np.ones(len(rows), dtype=bool)
    axis = facts.intervals
    value = 100 * (settled_mw(facts) * rt_lbmp(facts) * hours_long(facts)).on(axis)
    meter = metered(facts, "injection_mwh").known | metered(facts, "withdrawal_mwh").known
    unmetered = ~meter.holds(axis) & (np.nan_to_num(value) != 0)
    gross, lacking = (over_rows(v, axis, facts.span, rows) for v in (value, unmetered * 1.0))
    return gross, lacking == 0


def _shows_noise(off: Floats) -> bool:
    """Most of the lines are off. Faint noise leaves many of them off by only a cent."""
    missed = (np.abs(off) > 1).sum()
    is_faint = (np.abs(off) > 0.5).sum() * 2 > len(off) >= _ENOUGH and missed * 4 > len(off)
    return bool(missed * 2 > len(off) or (is_faint and off.min() < -1 and off.max() > 1))


def _measured(off: Floats, variance: Floats, *, is_own: bool) -> tuple[float, str, Flags]:
    """The usual error of a reading, how it is known, and the rows that show it."""
    spread = np.sqrt(variance)
    most_telling = np.sort(spread)[-max(_ENOUGH, len(spread) // 4) :].min()
    telling = spread >= max(_TELLING_CENTS, most_telling)
    lines, missed = int(telling.sum()), int((np.abs(off[telling]) > 0.5).sum())
    unmeasured = "the statement has too few lines to measure them"
    if not _shows_noise(off[telling]):
        return (_UNMEASURED if is_own else 0), "the resources table says so", telling
    # Over all that tell: those that came out most telling were partly lucky draws.
    felt = spread >= _TELLING_CENTS
    noise = NOISE * float(np.median(np.abs(off[felt]) / spread[felt])) / _MEDIAN_ERROR
    if lines < _ENOUGH:
        usual = max(_UNMEASURED, min(noise, _MOST_NOISE) * (lines >= _SCATTER))
        return (usual if is_own or noise < REACH * _UNMEASURED else 0), unmeasured, telling
    basis = f"{missed:,} of the {count(lines, 'line')} that would show it most do not match"
    if noise > _MOST_NOISE and not is_own:
        return 0, basis, telling
    # The fewer the lines, the more the measure may fall short.
    return min(noise, _MOST_NOISE) * (1 + 1 / np.sqrt(lines)), basis, telling


def _readings(
    name: str,
    owners: list[Facts],
    rows: pd.DataFrame,
    has_a_cause: Callable[[pd.DataFrame], bool],
) -> Readings | None:
    off = (rows["shadow"] - rows["billed"]).to_numpy()
    energies = [_energy(facts, rows) for facts in owners]
    gross = np.sum([value for value, _ in energies], axis=0) * _is_energy(rows)
    # With no meter, a lean may as well be the historian's own calibration.
    lean = lean_of(rows, gross, np.all([has_meter for _, has_meter in energies], axis=0))
    variance, shift = np.sum(_effects(owners, rows), axis=0)
    is_own = any(facts.resource.row.get("readings") == "own" for facts in owners)
    measured = partial(_measured, variance=variance, is_own=is_own)
    noise, basis, telling = measured(off - (lean.cents if lean else 0))
    if lean and noise and not lean.outweighs(shift * max(1, noise / NOISE), gross):
        lean = None
        noise, basis, telling = measured(off)
    stray, stated = REACH * noise, [facts.resource.stated_stray for facts in owners]
    if None not in stated:
        stray, basis = max(each or 0 for each in stated), "the resources table says so"
    if not (stray or lean):
        return None
    if has_a_cause(rows[(telling | (not telling.any())) & (np.abs(off) > 1)]):
        return None
    is_unclear = bool(lean and not stray and _shows_noise((off - lean.cents)[telling]))
    return Readings(name, stray, basis, rows.index, gross, lean, is_unclear)


def _is_refuted(rows: pd.DataFrame, off: Floats, spread: Floats, small: Flags) -> bool:
    """Noise that made a few misses would have moved their charges' other lines, yet those match."""
    if small.sum() >= _ENOUGH:
        return False
    level, charges = np.median(np.abs(off[small]) / spread[small]), rows["charge"].to_numpy()
    moved = np.isin(charges, charges[small]) & (level * spread >= _BEYOND_LUCK_CENTS)
    matching = moved & (np.abs(off) <= 1)
    # The readings may be the Supplier's own on only a run of the days.
    meanwhile = matching & within(rows, hull(rows[small]))
    if small.sum() >= max(_SCATTER, _SCATTER * meanwhile.sum()):
        return False
    return bool(matching.sum() >= _ENOUGH and matching.sum() * 2 > moved.sum())


def _small(off: Floats, spread: Floats) -> Flags:
    """The misses that noise of the usual size could make."""
    most = REACH * spread * _UNMEASURED / NOISE
    return np.asarray((spread >= 1) & (np.abs(off) > 1) & (np.abs(off) <= most))


def _is_unopposed(off: Floats, spread: Floats, misses: int) -> bool:
    """It has this many small misses, and the lines that match could all do so by luck."""
    small = _small(off, spread)
    if small.sum() < misses:
        return False
    level = max(np.median(np.abs(off[small]) / spread[small]), _FAINTEST)
    return bool(np.prod(1 / np.maximum(level * spread[np.abs(off) <= 1], 1)) >= _LUCK)


def _effects(owners: list[Facts], rows: pd.DataFrame) -> list[tuple[Floats, Floats]]:
    charges = sorted({charge for joined in rows["charge"].unique() for charge in joined.split("+")})
    return [effect_of_noise(each, rows, charges) for each in owners]


def _scattered(
    name: str,
    rows: pd.DataFrame,
    trial: Callable[[], list[tuple[Floats, Floats]]],
    has_a_cause: Callable[[pd.DataFrame], bool],
    *,
    is_likely: bool,
) -> Readings | None:
    """Noise that is too faint to measure, or has too few lines, still scatters small misses."""
    off = (rows["shadow"] - rows["billed"]).to_numpy()
    if not (np.abs(off) > 1).any():
        return None
    variance, shift = np.sum(trial(), axis=0)
    indexed = rows["charge"].isin(INDEXED).to_numpy()
    spread = np.sqrt(variance) + indexed * np.abs(shift)
    felt, small = spread >= 1, _small(off, spread)
    has_no_side = small.sum() >= _SCATTER and off[small].min() < 0 < off[small].max()
    # Noise can only lower a performance index, so there it does have a side.
    lowered = small & (off * shift > 0)
    steady = indexed & (spread >= _BEYOND_LUCK_CENTS) & (np.abs(off) <= 1)
    is_lowered = lowered.sum() > max(felt.sum() / 2, _SCATTER) or (
        (lowered & indexed).sum() > min(steady.sum(), _SCATTER)
    )
    # In lines for all resources, one unit's noise may be all that there is.
    is_unopposed = _is_unopposed(off, spread, 1) or any(
        _is_unopposed(off, np.sqrt(own), 2) for own, _ in trial()
    )
    is_common = small.any() and small.sum() >= _FEW * (small | (felt & (np.abs(off) <= 1))).sum()
    is_plain = is_likely or has_no_side or is_lowered
    if not (is_common and (is_plain or is_unopposed)):
        return None
    if not is_plain and has_a_cause(rows[felt & ~small & (np.abs(off) > 1)]):
        return None
    if _is_refuted(rows, off, spread, small):
        return None
    if has_a_cause(rows[small & (np.abs(off) >= _BEYOND_LUCK_CENTS)] if is_likely else rows[small]):
        return None
    basis = f"{count(int(small.sum()), 'line')} missed by no more than such noise would cause"
    return Readings(name, REACH * _UNMEASURED, basis, rows.index, np.zeros(len(rows)), None)


def _is_energy(rows: pd.DataFrame) -> Flags:
    holding = [joined for joined in rows["charge"].unique() if "rt_energy" in joined.split("+")]
    return rows["charge"].isin(holding).to_numpy()


def _rests_on_readings_alone(rows: pd.DataFrame) -> Flags:
    sound = rows["is_ours"].astype(bool) & (rows["billed"] + rows["low"]).notna()
    alone = [all(need.kind in READINGS for need in needs) for needs in rows["needs"]]
    return np.asarray(
        sound
        & (rows["note"] == "")
        & ~rows["is_remainder"].astype(bool)
        & np.array(alone, dtype=bool)
    )


def whose_readings(
    rows: pd.DataFrame, ledger: Ledger, month: Span, has_a_cause: Callable[[pd.DataFrame], bool]
) -> list[Readings]:
    """Those that are not plainly NYISO's, or whose lines lean.

    Lines that a usual cause reproduces to the cent are no noise: `has_a_cause` tells.
    """
    settled, found, doubtful = ledger.settled(month), [], []
    reading = [n for n, one in settled.items() if any(any(one.coverage[k]) for k in READINGS)]
    off = (rows["shadow"] - rows["billed"]).abs() > 1
    feels_noise = ~rows["charge"].isin(AWARDS) & (rows["billed"] + rows["low"]).notna()
    suspects = rows["resource"][off & feels_noise].unique()
    for name, every in rows[rows["resource"].isin(suspects)].groupby("resource", sort=False):
        owners = [each for each in reading if name in (each, "")]
        is_stated = any(ledger.resources[each].row.get("readings") == "own" for each in owners)
        energy = _is_energy(every)
        own, others = (
            every[energy] if energy.sum() >= _ENOUGH else every,
            every[feels_noise[every.index]],
        )
        if not owners or (
            max(off[own.index].mean(), off[others.index].mean()) <= _FEW and not is_stated
        ):
            continue
        facts = [p for each in owners for p in ledger.facts(each, month).unchanged_parts()]
        is_off = is_stated or off[own.index].mean() > _FEW
        own = own[_rests_on_readings_alone(own)]
        is_off = is_off and bool(off[own.index].any())
        if one := _readings(str(name), facts, own, has_a_cause) if is_off else None:
            found.append(one)
        if (not one or one.is_unclear) and all(
            each.resource.stated_stray is None for each in facts
        ):
            others = others[_rests_on_readings_alone(others)]
            doubtful.append((str(name), others, cache(partial(_effects, facts, others))))
    # One historian usually serves a fleet, so once it shows, less is asked of the other units.
    for is_likely in (False, True):
        for case in [*doubtful] if not is_likely or any(one.stray for one in found) else ():
            if one := _scattered(*case, has_a_cause, is_likely=is_likely):
                found.append(one)
                doubtful = [other for other in doubtful if other is not case]
    return found
