"""What NYISO holds about a unit: its details, its commitment data and its outages."""

from collections.abc import Iterator

from shadowbook.files.marketplace.download import Download, Entry
from shadowbook.model import marketplace as fields
from shadowbook.model.rows import Rows
from shadowbook.model.tables.bids import COMMITMENT
from shadowbook.model.tables.capacity import OUTAGES
from shadowbook.model.tables.resources import RESOURCES
from shadowbook.model.zones import find_zone

#: The guide's example lacks one of the response rates that its list has.
_SHORTER_DETAIL = (*fields.GEN_DETAIL[:25], *fields.GEN_DETAIL[26:])
_TYPE_WORDS = {"WIND": "wind", "SOLAR": "solar", "LIMITED": "limited_storage", "STORAGE": "storage"}
_QUALIFIED = {
    "spin_eligible": ("dam_spin", "ham_spin"),
    "nonsync_eligible": ("dam_nonsync", "ham_nonsync"),
    "reserve30_eligible": ("dam_spin30", "ham_spin30", "dam_nonsync30", "ham_nonsync30"),
}


def commitment(download: Download) -> Iterator[Rows]:
    is_upload = download.envelope.issued is None
    entries = download.entries(fields.UC_DATA_UPLOAD if is_upload else fields.U_COMM)
    download.name_resources(entries)
    yield download.rows(COMMITMENT, entries)


def _details(download: Download, entry: Entry) -> Entry:
    limits = [mw for name in ("summer_mw", "winter_mw") if (mw := download.number(entry, name))]
    zone = find_zone(entry["zone"])
    qualified = {
        column: "yes" if "Y" in flags else "no" if set(flags) == {"N"} else None
        for column, names in _QUALIFIED.items()
        for flags in [[entry[name].upper() for name in names]]
    }
    return {"zone": zone and zone.name, "uol_mw": max(limits, default=None), **qualified}


def gen_detail(download: Download) -> Iterator[Rows]:
    """It adds a resource, or fills the blanks of one. What the user has said stands."""
    made = []
    for entry in download.entries(fields.GEN_DETAIL, _SHORTER_DETAIL):
        owner, details = download.owner(entry["name"], entry["ptid"]), _details(download, entry)
        if owner:
            stated = {name: value for name, value in owner.row.items() if value is not None}
        else:
            said = entry["generator_type"].upper()
            kind = next((kind for word, kind in _TYPE_WORDS.items() if word in said), "generator")
            stated = {"resource": entry["name"], "type": kind, "ptid": entry["ptid"]}
            cause = f"{entry['name']} was added with the type {kind}. Check that on the Data page."
            download.faults.remark(cause, entry["row"])
        made.append({**details, **stated, "row": entry["row"]})
    yield download.rows(RESOURCES, made)


def gen_out(download: Download) -> Iterator[Rows]:
    entries = download.entries(fields.GEN_OUT)
    for name in ("start", "end"):
        entries = download.timed(entries, name, hourly=False, series=id)
    download.name_resources(entries)
    if entries:
        download.faults.remark(
            "each derating was read as the MW that are out, and has no type: NYISO's guide "
            "defines neither. Check them on the Data page."
        )
    yield download.rows(OUTAGES, [{**entry, "outage_mw": entry["derating"]} for entry in entries])
