"""From a Marketplace file to a reading for each table that it holds."""

from collections.abc import Callable, Iterator

from shadowbook.files.checks import check_rows, without_repeats
from shadowbook.files.containers.sources import Source
from shadowbook.files.faults import Faults, refusal
from shadowbook.files.mappings.mapping import Answers
from shadowbook.files.marketplace import awards, base_points, bids, units
from shadowbook.files.marketplace.download import Download
from shadowbook.files.marketplace.envelope import Envelope, envelopes, looks_like_marketplace
from shadowbook.files.reader import Reading
from shadowbook.model.marketplace import MOST_DOWNLOADED_ROWS
from shadowbook.model.rows import Records, Rows
from shadowbook.model.words import listed

#: For each template: its reader, and the table that it is mainly about.
_TEMPLATES: dict[str, tuple[Callable[[Download], Iterator[Rows]], str]] = {
    "GEN_SCH": (awards.gen_sch, "schedules"),
    "GEN_RTD": (base_points.gen_rtd, "dispatch"),
    "GEN_BID": (bids.gen_bid, "bids"),
    "LOAD_SCH": (awards.load_sch, "schedules"),
    "TRAN_SCH": (awards.tran_sch, "transactions"),
    "U_COMM": (units.commitment, "commitment"),
    "UC_DATA": (units.commitment, "commitment"),
    "GEN_DETAIL": (units.gen_detail, "resources"),
    "GEN_OUT": (units.gen_out, "outages"),
}
#: An upload is only what was asked for, so anything that NYISO sent back outweighs it.
_BEFORE_ANY_DOWNLOAD = 1


def _start(source: Source) -> bytes:
    with source.open() as stream:
        return stream.read(4096)


def is_marketplace(source: Source) -> bool:
    return looks_like_marketplace(_start(source))


def names_resources(source: Source) -> bool:
    """Whether it should be read before other Marketplace files, which look resources up."""
    return b"GEN_DETAIL" in _start(source).replace(b"\0", b"")


def _read(
    source: Source, envelope: Envelope, answers: Answers, records: Records | None
) -> list[Reading]:
    if envelope.template not in _TEMPLATES:
        known = listed(_TEMPLATES, "or")
        raise refusal(source.name, f"its BID_TYPE is not one that Shadowbook reads: {known}.")
    read, main_kind = _TEMPLATES[envelope.template]
    faults = Faults(source.name)
    if len(envelope.lines) == MOST_DOWNLOADED_ROWS:
        faults.remark("NYISO stops a download at this many rows, so some may be missing.")
    tables: dict[str, list[Rows]] = {}
    for rows in filter(len, read(Download(envelope, faults, records))):
        if "withdrawn" not in rows and not faults.problems:
            if not answers.lenient:
                check_rows(rows, answers.charges, faults)
            rows = without_repeats(rows, faults, has_seconds=True)
        tables.setdefault(rows.table.kind, []).append(rows)
    faults.refuse_if_any()
    issued = envelope.issued or _BEFORE_ANY_DOWNLOAD
    return [
        Reading(
            source.name,
            source.path,
            kind,
            Faults(source.name) if n else faults,
            iter(parts),
            issued=issued,
        )
        for n, (kind, parts) in enumerate((tables or {main_kind: []}).items())
    ]


def marketplace_readings(
    source: Source, answers: Answers, records: Records | None
) -> list[Reading]:
    """`records` gives the resources to match, and the stamps of the real-time prices."""
    return [r for envelope in envelopes(source) for r in _read(source, envelope, answers, records)]
