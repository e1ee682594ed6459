"""The names of NYISO's price locations, so that a PTID can be found by name."""

from collections.abc import Iterable
from typing import NamedTuple

from shadowbook.files import headings
from shadowbook.files.containers.sources import Source
from shadowbook.files.mappings.detect import likely_header
from shadowbook.files.reader import sheets_of
from shadowbook.model.errors import Refused
from shadowbook.model.rows import Records
from shadowbook.model.zones import ZONES

#: A report by generator bus has listed every location by then.
_ROWS = 1500
_PROXY_BUSES = {61844: "H Q", 61845: "NPX", 61846: "O H", 61847: "PJM"}


class Location(NamedTuple):
    ptid: int
    name: str
    #: Blank where it is not known.
    zone: str

    def __str__(self) -> str:
        return f"{self.name} ({self.ptid})"


def named_in(sources: Iterable[Source]) -> dict[str, str]:
    """For each PTID in these price files, its name."""
    found: dict[str, str] = {}
    for source in sources:
        try:
            sheet = sheets_of(source, _ROWS)[0]
        except Refused:
            continue
        row = sheet.head[likely_header(sheet)]
        name = headings.find(row, "name", "generator name", "gen name")
        ptid = headings.find(row, "ptid", "generator ptid", "gen ptid")
        if name and ptid:
            at, of = row.index(ptid), row.index(name)
            rows = (cells for cells in sheet.head if len(cells) > max(at, of))
            found |= {cells[at]: cells[of] for cells in rows if cells[at].isdecimal()}
    return found


def all_locations(records: Records, from_prices: dict[str, str]) -> list[Location]:
    """The zones first, and then the others by name."""
    others = {int(ptid): Location(int(ptid), name, "") for ptid, name in from_prices.items()}
    others |= {ptid: Location(ptid, f"{name} proxy bus", "") for ptid, name in _PROXY_BUSES.items()}
    for row in records.rows("generators").records():
        others[row["ptid"]] = Location(row["ptid"], row["name"], row["zone"] or "")
    zones = [Location(zone.ptid, f"{zone.name}, zone {zone.letter}", zone.name) for zone in ZONES]
    rest = (others[ptid] for ptid in others.keys() - {zone.ptid for zone in ZONES})
    return [*zones, *sorted(rest, key=lambda location: location.name)]
