"""Noise has no side. Small differences that lean one way are one finding, with their total."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Flags, Floats
from shadowbook.model.money import money
from shadowbook.model.words import figure
from shadowbook.reconcile.causes import UNEXPLAINED
from shadowbook.reconcile.statuses import LEANING, WITHIN_RANGE

#: The lines must side with it by this many standard deviations of a fair coin.
_SURE = 5
#: Beyond this share of the energy's value, a difference is not a small one.
_MOST = 0.03
#: It must be this many times what the noise alone would add, which a cap on output makes lopsided.
_CLEAR_OF_NOISE = 6
#: An offset in the readings leans too, by less than this share of the energy's value.
_LEAST = 1e-4


@dataclass(frozen=True)
class Lean:
    #: For each row, the part of its difference that it accounts for.
    cents: Floats
    #: The rows that it was measured on.
    among: Flags
    words: str

    def outweighs(self, shift: Floats, gross: Floats) -> bool:
        """Whether it is more than this mean effect of noise on each row could be."""
        total, by_noise = self.cents[self.among].sum(), shift[self.among].sum()
        if np.abs(self.cents).sum() < _LEAST * np.abs(gross[self.among]).sum():
            return False
        return bool(total * by_noise <= 0 or abs(total) > _CLEAR_OF_NOISE * abs(by_noise))

    def covers(self, rows: pd.DataFrame, tolerance: int) -> Flags:
        """The rows that do not match, and are off by no more than it and their range allow."""
        shadow, billed = rows["shadow"].to_numpy(), rows["billed"].to_numpy()
        room = np.maximum(rows["high"] - shadow, shadow - rows["low"]).to_numpy() + tolerance
        room += 1 + np.abs(self.cents) / 2
        least, most = np.minimum(self.cents, 0) - room, np.maximum(self.cents, 0) + room
        off = shadow - billed
        return np.asarray(self.among & (np.abs(off) > tolerance) & (least <= off) & (off <= most))


def lean_of(rows: pd.DataFrame, gross: Floats, among: Flags) -> Lean | None:
    """`gross` is the value in cents of each row's energy. Only the rows `among` are evidence."""
    off = (rows["shadow"] - rows["billed"]).to_numpy()
    among = among & (gross != 0)
    shapes = {
        "as if it were settled on {share} {less} energy": gross,
        "as if its amount were {share} {smaller}": rows["shadow"].to_numpy(),
        "by about {cents} {short}": np.ones(len(rows)),
    }
    # A battery's injections and withdrawals have a meter each.
    if min((gross[among] > 0).sum(), (gross[among] < 0).sum()) * 4 > among.sum():
        shapes["as if it were paid for {share} {less} energy"] = np.maximum(gross, 0)
        shapes["as if its charging were {share} {smaller}"] = np.minimum(gross, 0)
    found: list[tuple[float, Lean]] = []
    for words, shape in shapes.items():
        used = among & (shape != 0)
        rate = float(np.median(off[used] / shape[used])) if used.any() else 0.0
        cents = np.nan_to_num(rate * shape) * among
        sides = (np.sign(off * cents) * (np.abs(off) > 1))[used]
        small = np.abs(cents[used]).sum() <= _MOST * np.abs(gross[used]).sum()
        if small and sides.sum() > _SURE * np.sqrt(np.abs(sides).sum()):
            said = words.format(
                share=f"{figure(abs(rate) * 100, 2 if abs(rate) >= 1e-4 else 4)}%",
                less="less" if rate > 0 else "more",
                smaller="smaller" if rate > 0 else "larger",
                cents=money(round(abs(rate))),
                short="too little" if rate > 0 else "too much",
            )
            lean = Lean(cents, among, f"line after line is off the same way, {said}")
            found.append((float(np.quantile(np.abs(off - cents)[among], 0.8)), lean))
    return min(found, key=lambda pair: round(pair[0]))[1] if found else None


def without_lapsed(rows: pd.DataFrame, leaned: "pd.Series[bool]", tolerance: int) -> pd.DataFrame:
    """A lean lapses once most of the lines that `leaned` have another cause."""
    leans = rows["cause"] == LEANING
    lapsed = leans & (leans[leaned].groupby(rows["resource"]).transform("mean") < 0.5)
    if not lapsed.any():
        return rows
    inside = rows["billed"].between(rows["low"] - tolerance, rows["high"] + tolerance)
    return rows.assign(
        status=rows["status"].mask(lapsed & inside, WITHIN_RANGE),
        cause=rows["cause"].mask(lapsed, UNEXPLAINED).mask(lapsed & inside, ""),
        detail=rows["detail"].mask(lapsed, ""),
    )


def leaning_range(rows: pd.DataFrame) -> tuple[int, int]:
    """The range of the total of lines that lean. Their noise adds as a root sum of squares."""
    shadow = rows["shadow"]
    down, up = (np.sqrt(((rows[edge] - shadow) ** 2).sum()) for edge in ("low", "high"))
    return round(shadow.sum() - down), round(shadow.sum() + up)
