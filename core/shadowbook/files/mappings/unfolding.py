"""Unfolds a wide sheet. Each record plan makes one record from every row."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from shadowbook.files import headings as names
from shadowbook.files.clues.periods import is_month, is_short
from shadowbook.files.mappings.mapping import PART, TAG, VALUE, Mapping, clock_of
from shadowbook.files.mappings.pieces import intervals_across
from shadowbook.files.stamps import read_clock, split_stamp, start_of_range
from shadowbook.model.arrays import Floats, Ints, locate, pick
from shadowbook.model.rows import Rows
from shadowbook.model.words import fold, slug
from shadowbook.model.zones import ZONES

#: A tag that is stored on change holds its value this long, in seconds, when tags are merged.
_LONGEST_HOLD = 3600


@dataclass(frozen=True)
class RecordPlan:
    #: For each field, the position of its column.
    sources: dict[str, int]
    constants: dict[str, str]
    #: A row whose cell here is blank makes no record.
    needs: int | None = None
    #: Only rows with this tag make a record.
    tag: str | None = None


def hour_of(heading: str) -> str | None:
    """The hour that a heading such as `HE 3`, `H03` or `03:00` names."""
    text = heading.lower().lstrip("abcdefghijklmnopqrstuvwxyz _-")
    text = re.sub(r" ?[(\[]?[kmg]wh?[)\]]?$", "", text)
    text = start_of_range(text) or re.sub(r"^0?2 ?([br']|\((dst|2|repeat\w*)\))$", "2*", text)
    return text if text and read_clock(text) and not day_of(heading) else None


def _as_labelled(hour: str | None, mapping: Mapping) -> str | None:
    """Among hours ending, midnight closes the row's own day."""
    clock = read_clock(hour) if hour and mapping.hour_ending else None
    return "24:00" if clock and clock.parts > 1 and not clock.seconds else hour


def day_of(heading: str) -> str | None:
    split = split_stamp(heading) if len(heading) > 4 else None
    is_day = split and split[0].day and (split[0].resolved(False) or split[0].resolved(True))
    return heading if split and is_day and split[1] in ("", "00:00:00") else None


def resource_of(heading: str) -> str:
    """A heading without the unit after it."""
    return re.sub(
        r"[ _]*([(\[](net )?([kmg]wh?|\$)[)\]]|(?<=[ _])(net )?[kmg]wh?)$", "", heading, flags=re.I
    )


def _is_total(heading: str) -> bool:
    return bool(re.search(r"\b(sub)?totals?\b|^(sum|all|notes?|comments?)$", heading.lower()))


def is_period(heading: str) -> bool:
    """A month, a day, or a run of days."""
    first = re.split(r" [-–] | to ", heading)[0]
    split = None if first.replace(".", "").isdecimal() else split_stamp(first)
    return is_month(heading) or bool(split and not split[1])


def value_headings(mapping: Mapping) -> list[str]:
    """Those of a wide sheet's columns of values."""
    kinds: dict[str, Callable[[str], object]] = {
        "resource_columns": lambda heading: not _is_total(heading),
        "hour_columns": hour_of,
        "day_columns": lambda heading: day_of(heading) or is_short(heading),
        "period_columns": is_period,
    }
    is_value, taken = kinds.get(mapping.shape), mapping.columns.values()
    headings = [*mapping.tags] or mapping.headings
    return [h for h in headings if h and is_value and h not in taken and is_value(h)]


def record_plans(mapping: Mapping, header: list[str]) -> list[RecordPlan]:
    """Raises KeyError for a heading that is not there."""
    places = {slug(heading) or heading: n for n, heading in reversed([*enumerate(header)])}

    def place(heading: str) -> int:
        return header.index(heading) if heading in header else places[slug(heading) or heading]

    shared = {field: place(heading) for field, heading in mapping.columns.items()}
    rest = [(n, h) for n, h in enumerate(header) if h and n not in shared.values()]
    fixed, value = mapping.constants, mapping.value_field
    match mapping.shape:
        case "resource_columns":
            chosen = {place(h): target for h, target in mapping.tags.items()} or {
                n: [resource_of(h), value] for n, h in rest if not _is_total(h)
            }
            by_resource: dict[str, dict[str, int]] = {}
            for n, (resource, field) in chosen.items():
                by_resource.setdefault(resource, {})[field] = n
            return [
                RecordPlan(
                    shared | own,
                    fixed | {"resource": name},
                    own.get(value) if len(own) == 1 else None,
                )
                for name, own in by_resource.items()
            ]
        case "hour_columns" if parts := intervals_across(header):
            numbered = [(n, parts[heading]) for n, heading in rest if heading in parts]
            return [RecordPlan(shared | {value: n}, fixed | {PART: p}, n) for n, p in numbered]
        case "hour_columns":
            clock = clock_of(mapping.table.time or "")
            hours = [(n, _as_labelled(hour_of(heading), mapping)) for n, heading in rest]
            return [RecordPlan(shared | {value: n}, fixed | {clock: h}, n) for n, h in hours if h]
        case "day_columns" | "period_columns":
            time = mapping.table.time or ""
            days = value_headings(replace(mapping, headings=header))
            return [
                RecordPlan(shared | {value: n}, fixed | {time: d}, n) for n, d in rest if d in days
            ]
        case "charge_columns":
            charges = [
                (n, resource_of(h)) for n, h in rest if not _is_total(h) and not names.unit_of(h)
            ]
            return [RecordPlan(shared | {value: n}, fixed | {"charge": c}, n) for n, c in charges]
        case "tags":
            return [
                RecordPlan(
                    shared | {field: shared[VALUE]}, fixed | {"resource": resource}, tag=fold(tag)
                )
                for tag, (resource, field) in mapping.tags.items()
            ]
        case "regions":
            return [_regional(mapping, header, shared, z.ptid, z.is_east) for z in ZONES]
    return [RecordPlan(shared, fixed)]


def _regional(
    mapping: Mapping, header: list[str], shared: dict[str, int], ptid: int, is_east: bool
) -> RecordPlan:
    region = "east" if is_east else "west"
    own = dict(shared)
    for column in mapping.table.columns:
        spellings = [f"{region} {name}" for name in (column.name, *column.synonyms)]
        if heading := names.find(header, *spellings):
            own[column.name] = header.index(heading)
    return RecordPlan(own, {"ptid": str(ptid)})


def tag_column(plans: list[RecordPlan]) -> int | None:
    return plans[0].sources[TAG] if plans[0].tag is not None else None


def _on_stamps(stamps: Ints, own: Ints, values: Floats) -> Floats:
    """One tag's values at all of a resource's stamps."""
    exact = locate(own, stamps)
    if (exact >= 0).mean() >= 0.9:
        return pick(values, exact)
    latest = np.searchsorted(own, stamps, side="right") - 1
    return pick(values, np.where(stamps - own[latest] <= _LONGEST_HOLD, latest, -1))


def merge_tags(parts: list[Rows]) -> Rows:
    """One record for each resource and time, from parts that each hold one tag, in time order."""
    table = parts[0].table
    assert table.time
    merged = []
    for resource in dict.fromkeys(part["resource"][0] for part in parts):
        own = [part for part in parts if part["resource"][0] == resource]
        every = Rows.join(table, own)
        stamps, first = np.unique(every.times, return_index=True)
        fields = {
            name: _on_stamps(stamps, part.times, part[name])
            for part in own
            for name in table.values
            if name in part and not table[name].type.is_text
        }
        merged.append(every.take(first).with_columns(**fields))
    return Rows.join(table, merged)
