"""Which price report a sheet is. They share headings, so its stamps or its words must tell."""

import re
from dataclasses import replace

from shadowbook.files import headings as names
from shadowbook.files.clues.caption import Caption, Clue
from shadowbook.files.clues.wordings import UNCLEAR, market_in, plain
from shadowbook.files.containers.sheets import Sheet
from shadowbook.files.faults import refusal
from shadowbook.files.mappings.mapping import Mapping, clock_of
from shadowbook.files.mappings.suggest import says_start, suggest
from shadowbook.files.stamps import shows_minutes
from shadowbook.model.tables import table
from shadowbook.model.words import slug

LBMP_KINDS = ("da_lbmp", "rt_lbmp", "rt_hourly_lbmp")
PRICE_KINDS = (*LBMP_KINDS, "da_ancillary", "rt_ancillary")
_MARKET_CELLS = {"da": "da", "rt": "rt", "rtm": "rt"}
_ADVISORY = (
    "these are Real-Time Commitment (RTC) prices, which are advisory. Nothing settles on them: "
    "download the Real-Time Dispatch (RTD) report."
)


def market_of(text: str) -> str:
    return _MARKET_CELLS.get(slug(text)) or market_in(text)


def refuse_advisory(sheet: Sheet, header: int) -> None:
    row = sheet.head[header]
    named = re.search(r"(^|[^a-z])rtc([^a-z]|lbmp)", sheet.name.lower()) and names.find(row, "lbmp")
    markets = {*map(slug, sheet.column(header, names.find(row, "market") or "market"))}
    listed = markets & {"rtc", "realtime15min"} and names.find(row, "lbmp", "lmp")
    titled = names.find(row, "lbmp") and "rtc" in plain(Caption(sheet, header).title).split()
    if named or listed or titled or names.find(row, "rtc end time stamp"):
        raise refusal(sheet.name, _ADVISORY)


def stated_market(sheet: Sheet, header: int, caption: Caption) -> Clue:
    heading = names.find(sheet.head[header], "market", "market run id", "market type") or "market"
    markets = {*map(market_of, sheet.column(header, heading))} - {""}
    if markets:
        return Clue(min(markets), f"its {heading} column")
    headed = market_of(names.split_unit(names.find(sheet.head[header], "lbmp") or "")[1])
    found = Clue(headed, "its headings") or caption.find(market_in)
    zips = [*filter(None, map(market_in, re.findall(r"[^/\\]+\.zip", sheet.path)))]
    return found or Clue(zips[-1] if zips else "", "its zip's name")


def price_kind(sheet: Sheet, header: int, fit: Mapping, caption: Caption, told: str | None) -> Clue:
    time, is_lbmp = fit.table.time or "", fit.kind in LBMP_KINDS
    stamps = set(sheet.column(header, fit.columns.get(clock_of(time), fit.columns[time])))
    by_interval = "rt_lbmp" if is_lbmp else "rt_ancillary"
    if "forecast" in caption.title.lower():
        cause = "its title says that these prices are a forecast. Say what they are (--kind)."
        raise refusal(sheet.name, cause, "kind")
    if any(map(shows_minutes, stamps)):
        return Clue(by_interval, "its stamps")
    market = stated_market(sheet, header, caption)
    if market.value in ("", UNCLEAR):
        market = Clue(told or ("" if is_lbmp else "da"), "your answer" if told else "its stamps")
    if not market:
        cause = (
            "these hourly prices may be Day-Ahead or real time, and the file's name does not say. "
            "Say which (--market da or --market rt)."
        )
        raise refusal(sheet.name, cause, "market")
    if market.value == "da" or (not is_lbmp and market.how == "your answer"):
        return Clue("da_lbmp" if is_lbmp else "da_ancillary", market.how)
    # The first rows of a report by generator bus all have one stamp, which may be on the hour.
    if len(stamps) < 2 and not re.search("rtlbmp|hourly", f"{sheet.path} {caption.title}".lower()):
        return Clue(by_interval, market.how)
    if is_lbmp:
        return Clue("rt_hourly_lbmp", f"its stamps and {market.how}")
    cause = (
        "these real-time ancillary prices are hourly. Import NYISO's rtasp, which is by interval."
    )
    raise refusal(sheet.name, cause)


def price_mapping(sheet: Sheet, header: int, kind: str) -> Mapping:
    row = sheet.head[header]
    mapping = suggest(table(kind), row)
    time = mapping.table.time or ""
    stamps = mapping.columns.get(clock_of(time), mapping.columns.get(time))
    starts = [heading for heading in row if says_start(heading)]
    if mapping.table.ends_intervals and starts and "end" not in slug(stamps or ""):
        cause = (
            f"its stamps ({starts[0]}) begin their intervals, whose lengths vary. Import a file "
            "that gives each interval's end, such as NYISO's own."
        )
        raise refusal(sheet.name, cause)
    if names.find(row, "east 10 min spinning reserve"):
        return replace(mapping, shape="regions")
    # gridstatus adds congestion to make its LMP, where NYISO subtracts it.
    is_gridstatus = names.find(row, "lmp") and names.find(row, "energy", "location type")
    if "congestion" in mapping.columns and is_gridstatus and names.find(row, "loss"):
        mapping.scales["congestion"] = -1
    return mapping
