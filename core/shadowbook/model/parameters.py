"""Rates, tolerances and dates: dated data with a source, which a book can override."""

import math
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from enum import IntEnum
from functools import cache
from importlib import resources
from typing import Any

from shadowbook.model.errors import ShadowbookError
from shadowbook.model.words import listed, slug

Value = float | str
#: A parameter's name, the first day on which the value holds, and the value.
Override = tuple[str, date, Value]


class Standing(IntEnum):
    """How sure we are of a rule. Larger is less sure."""

    TARIFF = 0
    INTERPRETED = 1
    RECONSTRUCTED = 2

    def __str__(self) -> str:
        return self.name.lower()

    @property
    def meaning(self) -> str:
        return (
            "The text says so.",
            "The text is garbled or open, and this is our reading.",
            "We hold no text for it. It is written from general knowledge of the market "
            "and has not been checked against the tariff.",
        )[self]


@dataclass(frozen=True)
class Parameter:
    name: str
    title: str
    source: str
    standing: Standing
    #: Each value with its first day. None is a value that we do not hold.
    values: tuple[tuple[date, Value | None], ...]
    unit: str = ""
    about: str = ""
    choices: tuple[str, ...] = ()
    lowest: float = 0.0
    highest: float = math.inf
    #: Other values that NYISO might be using, tried when a difference needs a cause.
    readings: tuple[Value, ...] = ()

    def parse(self, text: object) -> Value:
        """The value that a user typed. Raises ValueError with the cause."""
        if self.choices:
            for choice in self.choices:
                if slug(choice) == slug(str(text)):
                    return choice
            raise ValueError(f"{self.name} must be {listed(self.choices, 'or')}, not '{text}'")
        try:
            number = float(str(text))
        except ValueError:
            raise ValueError(f"{self.name} must be a number, not '{text}'") from None
        if not (math.isfinite(number) and self.lowest <= number <= self.highest):
            top = f" and at most {self.highest:g}" if math.isfinite(self.highest) else ""
            raise ValueError(f"{self.name} must be at least {self.lowest:g}{top}")
        return number


def _declared(name: str, entry: dict[str, Any]) -> Parameter:
    dated = entry.pop("values", None) or [{"value": entry.pop("value", None)}]
    standing = Standing[entry.pop("standing").upper()]
    rest: dict[str, Any] = {key: tuple(v) if isinstance(v, list) else v for key, v in entry.items()}
    return Parameter(
        name,
        standing=standing,
        values=tuple((item.get("from", date.min), item.get("value")) for item in dated),
        **rest,
    )


@cache
def all_parameters() -> dict[str, Parameter]:
    folder = resources.files("shadowbook_resources") / "parameters"
    return {
        name: _declared(name, entry)
        for file in sorted(folder.iterdir(), key=lambda f: (f.name != "settlement.toml", f.name))
        for name, entry in tomllib.loads(file.read_text(encoding="utf-8")).items()
    }


def parameter(name: str) -> Parameter:
    for known in all_parameters().values():
        if slug(known.name) == slug(name):
            return known
    raise ShadowbookError(f"There is no setting named '{name}'. The Rules page lists them.")


class Settings:
    """The parameters as one book has them."""

    def __init__(self, overrides: Iterable[Override] = ()) -> None:
        self.overrides = sorted(overrides, key=lambda override: override[1])
        self.on = cache(self._on)

    def _on(self, name: str, day: date) -> Value | None:
        """The book's own value on that day, else ours, else None."""
        own = [value for key, first, value in self.overrides if key == name and first <= day]
        if own:
            return own[-1]
        held = [value for first, value in all_parameters()[name].values if first <= day]
        return held[-1] if held else None

    def number(self, name: str, day: date) -> float:
        """NaN where the value is not held."""
        value = self.on(name, day)
        return math.nan if value is None else float(value)

    def forcing(self, name: str, value: Value) -> "Settings":
        """These settings, with one parameter fixed on every date."""
        return Settings([*(o for o in self.overrides if o[0] != name), (name, date.min, value)])
