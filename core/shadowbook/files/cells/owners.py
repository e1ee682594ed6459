"""Resources that a file gives by their PTIDs."""

import re

import pyarrow as pa

from shadowbook.files.containers.sheets import TEXT, distinct
from shadowbook.files.faults import Faults
from shadowbook.model.arrays import Ints
from shadowbook.model.resource import Resource
from shadowbook.model.words import fold, listed, slug

PTID = re.compile(r"(?:ptid ?)?(\d{5,6})", re.IGNORECASE)


def named(
    cells: pa.Array, resources: dict[str, Resource], rows: Ints, heading: str, faults: Faults
) -> pa.Array:
    """With each PTID that is one resource's, and is no resource's name, as that resource."""
    codes, texts = distinct(cells)
    known = {*map(fold, resources)}
    for code, text in enumerate(texts):
        if not (ptid := PTID.fullmatch(text)) or fold(text) in known:
            continue
        placed = [name for name, resource in resources.items() if resource.ptid == int(ptid[1])]
        if len(placed) == 1:
            texts[code] = placed[0]
            faults.remark(f"PTID {ptid[1]} was taken to be {placed[0]}.")
        elif "ptid" in slug(heading):
            whose = f"could be {listed(placed, 'or')}" if placed else "is no resource's"
            cause = f"PTID {ptid[1]} {whose}. Name the resource in a column, or with --resource."
            faults.first(rows, codes == code, heading, cause, "resource")
    return pa.array([text or None for text in texts], TEXT).take(pa.array(codes))
