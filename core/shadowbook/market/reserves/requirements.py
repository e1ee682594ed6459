"""The nine reserve requirements and regulation's, with their demand curves (ASM 4.8, 6.2, 6.8)."""

import math
from dataclasses import dataclass
from datetime import date

from shadowbook.model.parameters import Settings
from shadowbook.rules.capacity.working import setting, under, value
from shadowbook.terms.term import Term

#: Regulation's number, beside the nine of ASM 6.6.1.
REGULATION = 0
#: The only curves that we hold are the manual's.
_MANUALS_DAY = date(2005, 10, 5)
_AREAS = (
    ("Total", "largest_contingency"),
    ("Eastern", "largest_eastern_unit"),
    ("Long Island", "largest_island_unit"),
)
_MULTIPLES = (("30-minute", 1.5), ("10-minute", 1.0), ("spinning", 0.5))


@dataclass(frozen=True)
class Requirement:
    number: int
    title: str
    target: Term
    #: The MW and the price of each step of its demand curve, from the dearest.
    steps: tuple[tuple[float, float], ...]


def _steps(target: float, width: float, prices: list[float]) -> tuple[tuple[float, float], ...]:
    """The cheaper steps are the last MW before the target, each `width` wide."""
    edges = [0, *(max(target - width * n, 0) for n in reversed(range(len(prices))))]
    return tuple((edges[n + 1] - edges[n], min(prices[: n + 1])) for n in range(len(prices)))


def requirements(
    settings: Settings, day: date, regulation_mw: float | None = None
) -> list[Requirement]:
    """Regulation is left out until it has a target."""

    def number(name: str) -> float:
        own = settings.number(name, day)
        return settings.number(name, _MANUALS_DAY) if math.isnan(own) else own

    found: list[Requirement] = []
    for area, largest in _AREAS:
        for product, multiple in _MULTIPLES:
            n = len(found) + 1
            target = setting(settings, f"reserve_target_{n}", day)
            if math.isnan(value(target)):
                text = "A requirement is a multiple of the largest contingency in its area"
                target = under(multiple * setting(settings, largest, day), text, "ASM 6.2.1")
            prices = [number(f"reserve_curve_top_{n}")]
            prices += [number(f"reserve_curve_{step}") for step in ("middle", "bottom") if n == 1]
            steps = _steps(value(target), number("reserve_curve_step"), prices)
            found.append(
                Requirement(n, f"{area} {product}", target.named("requirement", "MW"), steps)
            )
    if regulation_mw is not None:
        settings = settings.forcing("regulation_target", regulation_mw)
    if value(target := setting(settings, "regulation_target", day)) > 0:
        prices = [number(f"regulation_curve_{step}") for step in ("top", "bottom")]
        steps = _steps(value(target), number("regulation_curve_step"), prices)
        found.append(Requirement(REGULATION, "Regulation", target, steps))
    return found
