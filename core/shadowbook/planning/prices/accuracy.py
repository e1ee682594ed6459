"""How wrong a way of forecasting has lately been, and so how wrong it is likely to be."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Floats
from shadowbook.model.market_time import midnight
from shadowbook.model.money import unit_price

#: The errors of so many days are kept, and fewer than the least say too little.
ERROR_DAYS, LEAST_ERROR_DAYS = 28, 7
#: "Likely" is eight days in ten.
LIKELY = (0.1, 0.9)


def likely_range(outcomes: Floats) -> Floats:
    """Down the first axis. The ranks allow for there being few outcomes."""
    return np.asarray(np.quantile(outcomes, LIKELY, axis=0, method="weibull"))


@dataclass(frozen=True)
class Accuracy:
    days: list[date]
    #: The price less its forecast: a row for each of the days, in the planned day's hours.
    errors: Floats
    #: The same, of the mean of similar days.
    similar_errors: Floats

    @property
    def mean_error(self) -> float:
        return float(np.abs(self.errors).mean())

    @property
    def table(self) -> pd.DataFrame:
        """A row a day, the latest first, in dollars a MWh."""
        misses = np.abs(self.errors)
        columns = {
            "day": [*map(midnight, self.days)],
            "miss": misses.mean(axis=1),
            "worst": misses.max(axis=1),
            "bias": self.errors.mean(axis=1),
            "similar_miss": np.abs(self.similar_errors).mean(axis=1),
        }
        return pd.DataFrame(columns).iloc[::-1]

    def band(self, lbmp: Floats) -> Floats:
        """The low and the high of each hour."""
        return lbmp + likely_range(self.errors)

    @property
    def summary(self) -> str:
        ours, theirs = self.mean_error, float(np.abs(self.similar_errors).mean())
        rival = f", and similar days by {unit_price(theirs, 2)}" * (abs(ours - theirs) > 1e-9)
        return (
            f"Over the last {len(self.days)} days, prices made this way missed by "
            f"{unit_price(ours, 2)} a MWh on average{rival}."
        )
