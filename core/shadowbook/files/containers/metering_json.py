"""NYISO's metering API, as it is described at second hand."""

import json

from shadowbook.files.containers.delimited import decoded
from shadowbook.files.containers.sheets import GridSheet, Sheet
from shadowbook.files.containers.sources import Source
from shadowbook.files.faults import refusal
from shadowbook.model.words import slug

_FIELDS = ("dateHour", "meterInjectionEnergyMwh", "meterWithdrawalEnergyMwh")


def metering_sheet(source: Source) -> Sheet:
    """The entries as rows under a header, so that the first entry is row 2."""
    try:
        document = json.loads(decoded(source.whole()))
    except (ValueError, RecursionError) as error:
        raise refusal(source.name, f"it is not valid JSON ({error}).") from None
    entries = document.get("generators") if isinstance(document, dict) else None
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise refusal(source.name, "it is JSON, but has no list of generators.")
    grid = [["resource", *_FIELDS]]
    for entry in entries:
        cells = {slug(key): str(value) for key, value in entry.items() if value is not None}
        ptid = cells.get("genptid", "").strip().removesuffix(".0")
        grid.append([f"PTID {ptid}" if ptid else "", *(cells.get(slug(f), "") for f in _FIELDS)])
    return GridSheet(source.name, source.path, grid)
