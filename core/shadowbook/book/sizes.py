"""Checks what was imported against the resources: their names, and their sizes."""

import difflib
import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from shadowbook.model.errors import Problem
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Rows
from shadowbook.model.words import figure, fold
from shadowbook.rules.inputs.output import IMPOSSIBLE_MULTIPLE, size_of
from shadowbook.store.view import meter_alias

_SAMPLED_ROWS = 20_000


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+|\d+", text.casefold()))


@dataclass
class Sightings:
    """Resources may come last in an import, so each file is noted now and judged at the end."""

    #: For each name, a file that has it.
    names: dict[str, str] = field(default_factory=dict)
    #: File, resource, column, a large value, and its row.
    values: list[tuple[str, str, str, float, int]] = field(default_factory=list)
    #: For each file that names no resource, the one that its mapping supplied.
    assumed: dict[str, str] = field(default_factory=dict)

    def note(self, file: str, rows: Rows) -> None:
        if "resource" not in rows:
            return
        for name in pd.Categorical(rows.columns["resource"]).remove_unused_categories().categories:
            self.names.setdefault(name, file)
        # One wild sample does not make a series wrong, so a series is judged by its median.
        is_series = bool(rows.table.series)
        rows = rows.take(slice(None, None, len(rows) // _SAMPLED_ROWS + 1)) if is_series else rows
        owners = pd.Categorical(rows.columns["resource"])
        for column in (c.name for c in rows.table.columns if c.sized and c.name in rows):
            sizes = np.nan_to_num(np.abs(rows[column]))
            order = np.lexsort((sizes, owners.codes))
            order = order[sizes[order] > 0]
            for own in np.split(order, np.flatnonzero(np.diff(owners.codes[order])) + 1):
                if len(own):
                    n = own[len(own) // 2 if is_series else -1]
                    self.values.append((file, owners[n], column, sizes[n], int(rows["row"][n])))

    def wrong_units(self, resources: dict[str, Resource]) -> list[Problem]:
        sizes = {fold(name): size_of(resource.row) for name, resource in resources.items()}
        shown = {fold(name): name for name in resources}
        return [
            Problem(
                file,
                f"{figure(value, 3)} is {value / size:,.0f} times the size of {shown[fold(name)]} "
                f"({figure(size)} MW). If these are kW or kWh, say so in the heading.",
                row,
                column,
            )
            for file, name, column, value, row in self.values
            if value > IMPOSSIBLE_MULTIPLE * (size := sizes.get(fold(name), np.inf))
        ]

    def misfiled(self, resources: dict[str, Resource]) -> list[Problem]:
        """A mapping made for one meter's export must not take in another's."""
        problems = []
        for file, assumed in self.assumed.items():
            words = f" {_words(file)} "
            named = [name for name in resources if f" {_words(name)} " in words]
            if named and f" {_words(assumed)} " not in words:
                cause = (
                    f"its name says {max(named, key=len)}, but its saved mapping takes every such "
                    f"file to be {assumed}'s. Map it again, or rename it."
                )
                problems.append(Problem(file, cause, question="mapping"))
        return problems

    def unknown_names(self, resources: dict[str, Resource]) -> list[Problem]:
        known = {fold(name) for name in resources}
        known |= {fold(meter_alias(resource.ptid)) for resource in resources.values()}
        remarks: list[Problem] = []
        for name, file in self.names.items():
            if fold(name) not in known:
                like = (
                    difflib.get_close_matches(name, list(resources), 1) if len(remarks) < 20 else []
                )
                hint = f" Is it {like[0]}?" if like else ""
                cause = f"{name} is in no resources file. Its rows are kept, but not settled.{hint}"
                remarks.append(Problem(file, cause))
        return remarks
