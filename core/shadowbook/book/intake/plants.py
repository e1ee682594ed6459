"""Resources in plain words, each with only the fields that it needs."""

import re
from typing import NamedTuple

from shadowbook.files.clues.wordings import plain

_THERMAL = ("uol_mw", "min_run_hours", "min_down_hours", "startup_minutes", "exemption")
_STORAGE = ("uol_mw", "lower_limit_mw", "storage_mwh", "efficiency")


class Plant(NamedTuple):
    title: str
    type: str
    #: Beside its name, PTID and zone.
    fields: tuple[str, ...] = ()
    #: Words in a name that suggest it.
    hints: str = "$^"


PLANTS = (
    Plant("Gas turbine", "generator", (*_THERMAL, "fixed_block"), "gt|ct|peaker|turbine"),
    Plant("Steam, combined cycle or other generator", "generator", _THERMAL, "cc|st|steam|cogen"),
    Plant("Battery or pumped storage", "storage", _STORAGE, "b?ess|esr|batt(ery)?|storage"),
    Plant("Flywheel, or storage for regulation only", "limited_storage", _STORAGE[:2], "flywheel"),
    Plant("Wind farm", "wind", ("uol_mw", "site"), "wind"),
    Plant("Solar farm", "solar", ("uol_mw", "site"), "solar|pv"),
    Plant("Run-of-river hydro", "run_of_river", ("uol_mw",), "ror"),
    Plant("Landfill gas", "landfill_gas", ("uol_mw",), "lfg|landfill"),
    Plant("Synchronous condenser", "condenser", (), "condenser"),
    Plant("DER aggregation", "der_aggregation", _STORAGE[:2], "der"),
    Plant("Import", "import", ("wheel_through",), "import"),
    Plant("Export", "export", ("wheel_through",), "export"),
    Plant("Virtual supply", "virtual_supply"),
    Plant("Virtual load", "virtual_load"),
    Plant("Trading hub", "trading_hub", (), "hub"),
    Plant("Load", "load", ("oatt_only",)),
    Plant("Day-Ahead demand reduction", "demand_reduction", ("uol_mw", "own_lse"), "dadrp"),
    Plant("Demand-side ancillary services", "demand_ancillary", ("uol_mw",), "dsasp"),
    Plant("Special Case Resource", "scr", ("uol_mw", "local_generator", "edrp"), "scr"),
)


def likely_plant(name: str, type: str = "") -> Plant | None:
    """By its name, among those of its type if that is known."""
    among = [plant for plant in PLANTS if type in ("", plant.type)]
    hinted = [plant for plant in among if re.search(rf"\b({plant.hints})\b", plain(name))]
    return hinted[0] if len(hinted) == 1 else among[-1] if type else None
