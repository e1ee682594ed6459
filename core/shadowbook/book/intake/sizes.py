"""Checks what was imported against the resources: their names, and their sizes."""

import difflib
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from shadowbook.files.reader import Reading
from shadowbook.model.errors import Problem
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Rows
from shadowbook.model.tables.resources import GENERATORS, STORES
from shadowbook.model.words import figure, fold
from shadowbook.rules.inputs.output import IMPOSSIBLE_MULTIPLE, size_of
from shadowbook.store.view import meter_alias

_SAMPLED_ROWS = 20_000
#: The most of its own size that an idle generator draws.
_STATION_SERVICE = 0.2


@dataclass
class Sightings:
    """Resources may come last in an import, so each file is noted now and judged at the end."""

    #: For each name, a file that has it.
    names: dict[str, str] = field(default_factory=dict)
    #: File, resource, column, a large value, and its row.
    values: list[tuple[str, str, str, float, int]] = field(default_factory=list)
    #: File, resource and its largest withdrawal, where a net meter withdraws more than it injects.
    withdrawers: list[tuple[str, str, float]] = field(default_factory=list)

    def note(self, reading: Reading, rows: Rows) -> list[str]:
        """Returns the names in these rows."""
        if "resource" not in rows or not len(rows):
            return []
        file, owners = reading.name, pd.Categorical(rows.columns["resource"])
        codes = (
            owners.codes if len(owners.categories) > 1 else owners.codes[[owners.codes.argmax()]]
        )
        used = np.bincount(codes + 1, minlength=len(owners.categories) + 1)[1:] > 0
        names: list[str] = owners.categories[used].tolist()
        for name in names:
            self.names.setdefault(name, file)
        if "net" in reading.known and "sign" not in reading.known:
            for name in names:
                made, drawn = (rows[c][owners == name] for c in ("injection_mwh", "withdrawal_mwh"))
                if np.nansum(made) < -0.5 * np.nansum(drawn):
                    self.withdrawers.append((file, name, -np.nanmin(drawn)))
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
        return names

    def _wrong_units(self, resources: dict[str, Resource]) -> list[Problem]:
        sizes = {fold(name): size_of(resource.row) for name, resource in resources.items()}
        shown = {fold(name): name for name in resources}
        return [
            Problem(
                file,
                f"{figure(value, 3)} is {value / size:,.0f} times the size of {shown[fold(name)]} "
                f"({figure(size)} MW). If these are kW or kWh, say so in the heading.",
                row,
                column,
                "unit",
            )
            for file, name, column, value, row in self.values
            if value > IMPOSSIBLE_MULTIPLE * (size := sizes.get(fold(name), np.inf))
        ]

    def _wrong_signs(self, resources: dict[str, Resource]) -> list[Problem]:
        """A generator whose net meter mostly withdraws, and on its own scale, has a load's sign."""
        makers = {
            fold(n): r
            for n, r in resources.items()
            if r.type in GENERATORS and r.type not in STORES
        }
        cause = (
            "{} would withdraw more than it makes. If a negative value is output, reverse the sign "
            "(--sign reversed); if not, say so (--sign as-written)."
        )
        return [
            Problem(file, cause.format(maker.name), question="sign")
            for file, name, peak in self.withdrawers
            if (maker := makers.get(fold(name)))
            and peak > _STATION_SERVICE * np.nan_to_num(size_of(maker.row), posinf=5)
        ]

    def doubts(self, resources: dict[str, Resource]) -> list[Problem]:
        return [*self._wrong_units(resources), *self._wrong_signs(resources)]

    def strangers(self, resources: dict[str, Resource]) -> list[str]:
        """The names that are in no resources file."""
        known = {fold(name) for name in resources}
        known |= {fold(meter_alias(resource.ptid)) for resource in resources.values()}
        return list({fold(name): name for name in self.names if fold(name) not in known}.values())

    def unknown_names(self, resources: dict[str, Resource]) -> list[Problem]:
        remarks: list[Problem] = []
        for name in self.strangers(resources):
            like = difflib.get_close_matches(name, list(resources), 1) if len(remarks) < 20 else []
            hint = f" Is it {like[0]}?" if like else ""
            cause = f"{name} is in no resources file. Its rows are kept, but not settled.{hint}"
            remarks.append(Problem(self.names[name], cause))
        return remarks
