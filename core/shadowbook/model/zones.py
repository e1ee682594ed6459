"""NYISO's eleven load zones."""

from typing import NamedTuple

from shadowbook.model.words import slug


class Zone(NamedTuple):
    letter: str
    name: str
    ptid: int

    @property
    def is_east(self) -> bool:
        """East of the Central-East interface."""
        return self.letter >= "F"


_NAMES = "WEST,GENESE,CENTRL,NORTH,MHK VL,CAPITL,HUD VL,MILLWD,DUNWOD,N.Y.C.,LONGIL"
ZONES = tuple(Zone(chr(ord("A") + n), name, 61752 + n) for n, name in enumerate(_NAMES.split(",")))
_SPELLINGS = {
    slug(spelling): zone
    for zone in ZONES
    for spelling in (zone.letter, f"zone {zone.letter}", zone.name, str(zone.ptid))
}


def find_zone(spelling: object) -> Zone | None:
    """The zone with this letter, name or PTID."""
    return _SPELLINGS.get(slug(str(spelling).removesuffix(".0")))
