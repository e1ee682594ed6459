"""What is lacking, in words that lead and with the names of columns after them."""

import re
from collections import defaultdict
from collections.abc import Iterable

from shadowbook.model.certainty import Need
from shadowbook.model.parameters import all_parameters
from shadowbook.model.tables import all_tables, table
from shadowbook.model.words import listed

_COLUMN = re.compile(r"(.* )(\w+_\w+) \((\w+) file\)")
_SETTING = re.compile(r"(?<=the setting )\w+")


def _meaning(kind: str, name: str) -> str:
    column = table(kind)[name]
    words = re.split(r"[,;:.(]", column.about)[0].strip() or column.title
    words = re.sub(r"^(The|Its|An?) ", "", words)
    return words[0].lower() + words[1:] if words[1:2].islower() else words


def with_titles(text: str) -> str:
    """Each setting as the Rules page lists it."""
    known = all_parameters()
    return _SETTING.sub(lambda m: f"“{known[m[0]].title}”" if m[0] in known else m[0], text)


def in_words(needs: Iterable[Need]) -> list[str]:
    """The shortest first. Columns of one file are named together."""
    found, columns = set(), defaultdict[tuple[str, str], set[str]](set)
    for need in set(needs):
        named = _COLUMN.fullmatch(need.what)
        if named and named[3] in all_tables() and named[2] in table(named[3]):
            columns[named[1], named[3]].add(named[2])
        else:
            found.add(with_titles(need.what))
    for (whose, kind), held in columns.items():
        names = [column.name for column in table(kind).columns if column.name in held]
        words = listed(_meaning(kind, name) for name in names)
        heading = "column" if len(names) == 1 else "columns"
        found.add(f"{whose}{words} ({kind} file, {heading} {listed(names)})")
    return sorted(found, key=lambda what: (len(what), what))
