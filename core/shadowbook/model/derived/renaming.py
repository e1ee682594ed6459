"""A renamed resource is one resource: rows under its earlier names read as rows under its own."""

from collections.abc import Callable, Mapping

import numpy as np

from shadowbook.model.arrays import factorize
from shadowbook.model.rows import Rows
from shadowbook.model.words import fold


def present_names(resources: Rows) -> dict[str, str]:
    """For each earlier name, folded, the name that the resource has last been given."""
    names: dict[str, str] = {}
    if "formerly" not in resources:
        return names
    order = np.lexsort((resources["file_id"], np.nan_to_num(resources["from"])))
    for old, new in zip(resources["formerly"][order], resources["resource"][order], strict=True):
        if old and fold(old) != fold(new):
            names = {name: new if fold(now) == fold(old) else now for name, now in names.items()}
            names[fold(old)] = new
    return {old: new for old, new in names.items() if old != fold(new)}


def renamed(read: Callable[[str | None], Rows], of: str | None, names: Mapping[str, str]) -> Rows:
    """The rows of one resource, or of all. Where two names share a key, the later file holds."""
    if of is None:
        rows = read(None)
    else:
        of = names.get(fold(of), of)
        parts = [read(name) for name in (of, *(old for old, new in names.items() if new == of))]
        rows = Rows.join(parts[0].table, [part for part in parts if len(part)])
    codes, spellings = factorize(rows["resource"])
    present = [name and names.get(fold(name), name) for name in spellings]
    if present == spellings:
        return rows
    table = rows.table
    rows = rows.with_columns(resource=np.array(present, dtype=object)[codes])
    keys = rows.key_codes(table.identity)
    order = np.lexsort((rows["row"], rows["file_id"], keys))
    rows = rows.take(np.sort(order[np.append(np.diff(keys[order]) != 0, True)]))
    if not table.time:
        return rows
    owners = factorize(rows["resource"])[0] * bool(table.series)
    return rows.take(np.lexsort((rows.times, owners)))
