"""Resource names. Spellings that differ only in case or spacing are one resource."""

from typing import NamedTuple

from shadowbook.model.words import fold
from shadowbook.store.connection import Connection


class Name(NamedTuple):
    id: int
    #: The spelling first seen, which the stored rows carry.
    stored: str
    #: The resources file's spelling, once there is one.
    shown: str


class Names:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._by_fold = {
            folded: Name(*rest)
            for folded, *rest in connection.fetch("SELECT folded, id, stored, shown FROM names")
        }
        self._by_id = {name.id: name for name in self._by_fold.values()}

    def find(self, spelling: str) -> Name | None:
        return self._by_fold.get(fold(spelling))

    def shown(self, spelling: str) -> str:
        name = self.find(spelling)
        return name.shown if name else spelling

    def all(self) -> list[str]:
        return [name.shown for name in self._by_id.values()]

    def by_id(self, number: int) -> Name:
        return self._by_id[number]

    def enter(self, spelling: str, *, authoritative: bool) -> Name:
        """Record a spelling, inside a transaction."""
        name = self.find(spelling)
        if name is None:
            name = Name(max(self._by_id, default=0) + 1, spelling, spelling)
        elif authoritative and name.shown != spelling:
            name = name._replace(shown=spelling)
        else:
            return name
        self._connection.sql.execute(
            "INSERT OR REPLACE INTO names (folded, id, stored, shown) VALUES (?, ?, ?, ?)",
            (fold(spelling), *name),
        )
        self._by_fold[fold(spelling)] = self._by_id[name.id] = name
        return name
