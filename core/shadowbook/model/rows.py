"""Rows of one declared table, held column by column."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from shadowbook.model.arrays import Array, Flags, Ints, factorize
from shadowbook.model.columns import Table, Type
from shadowbook.model.market_time import Span
from shadowbook.model.words import fold


@dataclass(frozen=True)
class Rows:
    """Each row also knows its `file_id` and its `row` in that file.

    A blank number is NaN and blank text is None. A column that no file gave reads as blanks.
    """

    table: Table
    columns: dict[str, Any]

    @classmethod
    def empty(cls, table: Table) -> "Rows":
        return cls(table, {name: np.zeros(0, dtype=np.int64) for name in ("file_id", "row")})

    @classmethod
    def join(cls, table: Table, parts: Sequence["Rows"]) -> "Rows":
        if len(parts) < 2:
            return parts[0] if parts else cls.empty(table)
        names = dict.fromkeys(name for part in parts for name in part.columns)
        return cls(table, {name: np.concatenate([part[name] for part in parts]) for name in names})

    def __len__(self) -> int:
        return len(self.columns["row"])

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __getitem__(self, name: str) -> Array:
        if name in self.columns:
            return np.asarray(self.columns[name])
        if name in ("withdrawn", "file_id"):
            return np.zeros(len(self), dtype=np.int64)
        if (place := name.partition(":")[0]) in ("file_id", "row") and place != name:
            return self[place]
        dtype = self.table[name].dtype
        blank = {"object": None, "float64": np.nan, "int64": 0}[dtype]
        return np.full(len(self), blank, dtype=dtype)

    @property
    def times(self) -> Ints:
        assert self.table.time is not None
        return self[self.table.time]

    def places(self, column: str) -> tuple[Ints, Ints]:
        """The file and row of each value of a column, which another file may have given."""
        return self[f"file_id:{column}"], self[f"row:{column}"]

    def take(self, which: Flags | Ints | slice) -> "Rows":
        return Rows(self.table, {name: values[which] for name, values in self.columns.items()})

    def where(self, **equal: object) -> "Rows":
        keep = np.ones(len(self), dtype=bool)
        for name, value in equal.items():
            keep &= self[name] == value
        return self.take(keep)

    def with_columns(self, **columns: Any) -> "Rows":
        return Rows(self.table, {**self.columns, **columns})

    def key_codes(self, names: Sequence[str]) -> Ints:
        """One number for each distinct combination of these columns."""
        codes = np.zeros(len(self), dtype=np.int64)
        for name in names:
            if name in self.columns:
                part, distinct = factorize(self.columns[name])
                if name in self.table and self.table[name].type in (Type.TEXT, Type.RESOURCE):
                    # A name is the same name in any case and spacing, and every blank is one.
                    folded = [fold(str(text)) if text == text and text else "" for text in distinct]
                    part = factorize(np.array(folded, dtype=object))[0][part]
                if codes.max(initial=0) > 2**31:
                    codes = factorize(codes)[0]
                codes = codes * len(distinct) + part
        return codes

    def records(self) -> Iterator[dict[str, Any]]:
        """A dictionary for each row, with None for every blank."""
        names = [*(column.name for column in self.table.stored), "file_id", "row"]
        for values in zip(*(self[name].tolist() for name in names), strict=True):
            yield {n: v if v == v else None for n, v in zip(names, values, strict=True)}


class Records(Protocol):
    """Where the rules get their inputs. It hides the store from them."""

    def rows(
        self,
        kind: str,
        span: Span | None = None,
        of: str | int | None = None,
        columns: Sequence[str] | None = None,
    ) -> Rows:
        """The rows in force that touch `span`, in time order, of one resource or PTID if given.

        `columns` names the value columns needed, where reading them all would be slow.
        """
        ...
