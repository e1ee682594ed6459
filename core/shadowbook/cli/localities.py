"""An option that gives MW for each of some localities, as in `--supply NYC=8900`."""

import math
from collections.abc import Callable, Collection
from typing import Any

import click

from shadowbook.model.words import listed, slug


def by_locality(name: str, places: Collection[str], about: str) -> Callable[[Any], Any]:
    def parse(_: click.Context, __: click.Parameter, texts: Collection[str]) -> dict[str, float]:
        known, found = {slug(place): place for place in places}, {}
        for text in texts:
            place, _equals, number = text.partition("=")
            try:
                mw = found[known[slug(place)]] = float(number)
            except (KeyError, ValueError):
                mw = math.nan
            if not 0 <= mw < math.inf:
                raise click.BadParameter(
                    f"'{text}' is not like NYC=50. Use {listed(places, 'or')}."
                )
        return found

    return click.option(name, multiple=True, metavar="LOCALITY=MW", callback=parse, help=about)
