"""`1,234` with no quotes, in a row that is left no longer than its header."""

import re

from shadowbook.files.containers.delimited import SPLIT_NUMBER
from shadowbook.files.containers.sheets import Sheet
from shadowbook.files.faults import Faults
from shadowbook.files.mappings.guards import Guard
from shadowbook.files.mappings.mapping import NET
from shadowbook.model.errors import Problem
from shadowbook.model.words import slug

#: Fields whose values may run to thousands.
_LARGE = ("amount", "injection_mwh", "energy_mw", NET)
_SPLIT = re.compile(r"[-($]*[1-9]\d{0,2},(\d{3})(,\d{3})?(\.\d\d?)?\)?(,|$)")
_WORDY = re.compile("note|comment|remark|memo|desc")
_TAIL = Guard.against(r"\d{3}(\.\d\d?)?\)?", "may end a number that is split at its comma")


def _split_at(row: list[str], at: int) -> re.Match[str] | None:
    return None if "," in row[at] else _SPLIT.match(",".join(row[at : at + 3]))


def _note(sheet: Sheet, header: int, sources: dict[str, int], name: str, faults: Faults) -> bool:
    """Returns whether the next column is known to hold no numbers."""
    headings, at = sheet.head[header], sources[name]
    is_next_read = at + 1 in sources.values()
    rows = [(n, row) for n, row in enumerate(sheet.head[header + 1 :], header + 2) if row[at:]]
    others = [row for _, row in rows if not _split_at(row, at)]
    beside = [row[at + 1] for row in others if row[at + 1 :]]
    has_cents = len(others) > 2 and all(re.search(r"\.\d\d\)?$", row[at]) for row in others)
    has_numbers = any(re.fullmatch(r"[-($]*[\d.,]+\)?", cell) for cell in beside)
    is_wordy = at + 1 < len(headings) and bool(_WORDY.match(slug(headings[at + 1])))
    is_empty = not has_numbers and (is_wordy or (len(others) > 1 and not is_next_read))
    for n, row in rows:
        if not (split := _split_at(row, at)):
            continue
        # No quantity is written 050.
        is_evident = is_empty or (is_next_read and split[1].startswith("0") and not has_numbers)
        if split[3] and (name == "amount" or not has_numbers):
            is_evident |= len(row) != len(headings) or is_wordy or has_cents
        if is_evident or (has_cents and not beside):
            faults.problems.append(Problem(sheet.name, SPLIT_NUMBER, n))
    return is_empty and any(headings[at + 1 : at + 2]) and not is_next_read


def note_split_numbers(
    sheet: Sheet, header: int, sources: dict[str, int], faults: Faults
) -> list[tuple[int, Guard]]:
    """Judges the first rows, and returns guards for the columns that a later one could fill."""
    large = [name for name in _LARGE if name in sources and sheet.delimiter == ","]
    empty = [sources[name] + 1 for name in large if _note(sheet, header, sources, name, faults)]
    return [
        (n, _TAIL)
        for n in empty
        if not any(map(_TAIL.is_unsafe, sheet.column(header, sheet.head[header][n])))
    ]
