"""Where the mapping dialog starts from, for a file of no known kind."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from shadowbook.files import headings as names
from shadowbook.files.mappings.detect import nearest, suggest
from shadowbook.files.mappings.mapping import Mapping
from shadowbook.model.tables import table
from shadowbook.model.words import fold

TAG_HEADINGS, VALUE_HEADINGS = ("tag", "tag name", "point", "name"), ("value", "val")
_LEAST_HOUR_COLUMNS = 23


def first_guess(row: Sequence[str], resources: Iterable[str]) -> Mapping:
    if names.find(row, *TAG_HEADINGS) and names.find(row, *VALUE_HEADINGS):
        return replace(suggest(table("telemetry"), row), shape="tags")
    meter = replace(suggest(table("meter"), row), value_field="injection_mwh")
    if {*map(fold, row)} & {*map(fold, resources)}:
        return replace(meter, shape="resource_columns")
    closest, numbered = nearest(row), sum(heading[-1:].isdigit() for heading in row)
    if numbered >= _LEAST_HOUR_COLUMNS and closest.kind != "bids":  # whose steps are numbered too
        return replace(meter, shape="hour_columns")
    return closest if len(closest.columns) > 1 else meter
