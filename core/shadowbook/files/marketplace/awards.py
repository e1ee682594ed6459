"""Day-Ahead awards: of generators (GEN_SCH), loads (LOAD_SCH) and bilaterals (TRAN_SCH)."""

from collections.abc import Iterator

from shadowbook.files.marketplace.bids import bid_rows, decode, failures, passed
from shadowbook.files.marketplace.download import ACCEPTED, FAILED, REJECTED, Download, Entry
from shadowbook.model import marketplace as fields
from shadowbook.model.rows import Rows
from shadowbook.model.tables.marketplace import TRANSACTIONS
from shadowbook.model.tables.operations import SCHEDULES

_SERVICES = {
    "regulation_mw": ("regulation_award",),
    "spin_mw": ("spin_award",),
    "nonsync_mw": ("nonsync_award",),
    "reserve30_mw": ("reserve30_award", "reserve30_nonsync_award"),
}


def decided(download: Download, entries: list[Entry]) -> list[Entry]:
    """The entries on which the market has run."""
    waiting = [entry for entry in entries if entry["status"] not in (ACCEPTED, REJECTED, FAILED)]
    if waiting:
        cause = "the market had not run on some bids, so they give no award. Download it again."
        download.faults.remark(cause, waiting[0]["row"])
    return [entry for entry in entries if entry["status"] in (ACCEPTED, REJECTED)]


def awarded(download: Download, entries: list[Entry], energy: str) -> list[Entry]:
    """Each entry's resource, time and MW. A rejected bid is awarded nothing."""
    awards, blank = [], []
    for entry in decided(download, entries):
        names = {energy: ("energy_award",), **_SERVICES}
        mw = {column: download.number(entry, *parts) for column, parts in names.items()}
        if entry["status"] == ACCEPTED and all(value is None for value in mw.values()):
            blank.append(entry)
        else:
            own = {name: entry[name] for name in ("row", "resource", "time")}
            if entry["status"] == REJECTED and any(mw.values()):
                cause = "a rejected bid shows a schedule, which was read as none."
                download.faults.remark(cause, entry["row"])
                mw = dict.fromkeys(mw)
            awards.append(own | {column: value or 0 for column, value in mw.items()})
    download.left_out(blank, "the bid was accepted, but its schedule is blank")
    return awards


def _schedules(download: Download, awards: list[Entry]) -> Rows:
    return download.rows(SCHEDULES, [{**e, "hour_beginning": e["time"]} for e in awards])


def gen_sch(download: Download) -> Iterator[Rows]:
    """The schedules of a real-time (HAM) bid are RTC's advice: only its bid is kept."""
    entries = download.timed(download.binding(download.entries(fields.GEN_SCHEDULE)))
    download.name_resources(entries)
    decode(download, entries)
    yield bid_rows(download, passed(download, entries))
    yield from failures(download, entries)
    day_ahead = [entry for entry in entries if entry["market"] == "DA"]
    yield _schedules(download, awarded(download, day_ahead, "energy_mw"))


def load_sch(download: Download) -> Iterator[Rows]:
    """A fixed bid is accepted whole, and is not repeated in the schedule (User's Guide 7.5.2)."""
    entries = download.timed(download.binding(download.entries(fields.LOAD_SCH)))
    download.name_resources(entries)
    awards = decided(download, entries)
    for entry in awards:
        bought = download.number(entry, "fixed_mw", "capped_award") or 0
        entry["energy_mw"] = bought if entry["status"] == ACCEPTED else 0
        if download.number(entry, "interruptible_fixed_award", "interruptible_capped_award"):
            download.faults.remark("interruptible awards are not settled.", entry["row"])
    yield _schedules(download, awards)


def tran_sch(download: Download) -> Iterator[Rows]:
    """A transaction counts for its source, and for its sink if that is a load or a hub of ours."""
    entries = download.binding(download.entries(fields.TRAN_SCH))
    download.left_out([e for e in entries if "FIRM" in e["market"].upper()], "it is non-firm")
    entries = [entry for entry in entries if "FIRM" not in entry["market"].upper()]
    entries = download.timed(entries, series=lambda e: (e["transaction_id"], e["market"]))
    decode(download, entries)
    legs, blank = [], []
    for entry in decided(download, entries):
        mw = download.number(entry, "energy_award") if entry["status"] == ACCEPTED else 0
        if mw is None:
            blank.append(entry)
            continue
        source = download.owner(entry["name"], entry["ptid"])
        sink = download.owner(entry["sink_name"], entry["sink_ptid"])
        if sink and sink.type not in ("load", "trading_hub"):
            sink = None  # it only shares a location with the buyer
        leg = {**entry, "hour_beginning": entry["time"], "mw": mw}
        if source or not sink:
            legs.append(
                {**leg, "resource": source.name if source else entry["name"], "side": "source"}
            )
        if sink:
            legs.append({**leg, "resource": sink.name, "side": "sink"})
    download.left_out(blank, "the bid was accepted, but its schedule is blank")
    yield download.rows(TRANSACTIONS, legs)
