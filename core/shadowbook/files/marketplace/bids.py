"""Generator bids: GEN_BID uploads and their responses, and the bids in GEN_SCH."""

from collections.abc import Iterator, Mapping

import numpy as np

from shadowbook.files.cells.values import quoted
from shadowbook.files.marketplace.download import FAILED, Download, Entry
from shadowbook.model import marketplace as fields
from shadowbook.model.market_time import HOUR_SECONDS
from shadowbook.model.rows import Rows
from shadowbook.model.tables.bids import BIDS, QUARTERS, STEPS
from shadowbook.model.words import listed

_CODED: dict[str, Mapping[str, str]] = {
    "market": fields.MARKET_CODES,
    "mode": fields.MODE_CODES,
    "energy_management": fields.MANAGEMENT_CODES,
    "csr_outage": fields.OUTAGE_CODES,
}
#: The guide's example of a response has the same unlisted field as its upload.
_LONGER_RESPONSE = (*fields.GEN_BID_RESPONSE[:-4], fields.SPARE, *fields.GEN_BID_RESPONSE[-4:])


def decode(download: Download, entries: list[Entry]) -> None:
    """NYISO's codes as our words."""
    for entry in entries:
        for name, words in _CODED.items():
            code = entry.get(name, "").upper()
            if code in words:
                entry[name] = words[code]
            elif code:
                download.fault(entry, name, f"{quoted(code)} is not {listed(words, 'or')}.")
                entry[name] = next(iter(words.values()))


def bid_rows(download: Download, entries: list[Entry]) -> Rows:
    """Of entries that are named, timed and decoded."""
    download.timed([e for e in entries if e["expiration"]], "expiration", series=id)
    for entry in entries:
        entry["hour_beginning"] = entry["time"]
        if len({entry[name] for name in QUARTERS}) == 1:
            entry |= dict.fromkeys(QUARTERS[1:], "")  # a blank later quarter is as the first
        if entry.get(f"mw_{STEPS + 1}") or entry.get(f"price_{STEPS + 1}"):
            download.fault(entry, f"mw_{STEPS + 1}", "a bid has at most eleven steps.")
    return download.rows(BIDS, entries)


def passed(download: Download, entries: list[Entry]) -> list[Entry]:
    download.left_out(
        [entry for entry in entries if entry["status"] == FAILED], "the bid failed validation"
    )
    return [entry for entry in entries if entry["status"] != FAILED]


def failures(download: Download, entries: list[Entry]) -> Iterator[Rows]:
    """Withdraws the bids that NYISO never took, whether they are on file yet or not."""

    def key(entry: Entry) -> tuple[str, str, int]:
        return entry["resource"], entry["market"], entry["time"]

    failed = {key(entry) for entry in entries if entry["status"] == FAILED}
    failed -= {key(entry) for entry in entries if entry["status"] != FAILED}
    names = ("resource", "market", "hour_beginning")
    keys = [dict(zip(names, own, strict=True), row=0) for own in sorted(failed)]
    yield download.rows(BIDS, keys).with_columns(withdrawn=np.ones(len(keys), dtype=np.int64))


def _hour_by_hour(download: Download, entries: list[Entry]) -> list[Entry]:
    """A later row replaces an earlier one for its hours, as it does at NYISO."""
    hours: dict[tuple[object, ...], Entry] = {}
    for entry in entries:
        duration = int(entry["duration"]) if entry["duration"].isdecimal() else 0
        if not 1 <= duration <= fields.LONGEST_DURATION:
            download.fault(entry, "duration", f"it must be 1 to {fields.LONGEST_DURATION} hours.")
            continue
        for time in range(entry["time"], entry["time"] + duration * HOUR_SECONDS, HOUR_SECONDS):
            if (key := (entry["resource"], entry["market"], time)) in hours:
                cause = "it bids an hour again, and the later bid was kept."
                download.faults.remark(cause, entry["row"])
            hours[key] = {**entry, "time": time}
    return list(hours.values())


def gen_bid(download: Download) -> Iterator[Rows]:
    is_upload = download.envelope.issued is None
    if is_upload:
        entries = download.entries(*fields.GEN_BID_UPLOAD.values())
        download.faults.remark("it is an upload, so it does not show whether NYISO took its bids.")
    else:
        entries = download.binding(download.entries(fields.GEN_BID_RESPONSE, _LONGER_RESPONSE))
    entries = download.timed(entries)
    download.name_resources(entries)
    decode(download, entries)
    yield bid_rows(
        download, _hour_by_hour(download, entries) if is_upload else passed(download, entries)
    )
    if not is_upload:
        yield from failures(download, entries)
