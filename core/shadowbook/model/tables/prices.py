"""NYISO's public price reports."""

from dataclasses import replace

from shadowbook.model.columns import HOUR_BEGINNING, INTERVAL_ENDING, Column, Table, Type

_PTID = Column(
    "ptid",
    Type.PTID,
    about="The location",
    required=True,
    synonyms=("zone ptid", "generator ptid", "gen ptid", "zone name", "name", "zone", "location"),
)
_HOUR = replace(HOUR_BEGINNING, synonyms=("time stamp", "eastern date hour"))
_INTERVAL = replace(INTERVAL_ENDING, synonyms=("time stamp", "rtd end time stamp"))


def _price(name: str, about: str, *synonyms: str, required: bool = True) -> Column:
    unit = "$/MW" if name == "movement" else "$/MWh"
    return Column(name, Type.NUMBER, unit, about, required, synonyms, lowest=-1e6, highest=1e6)


def _lbmp(market: str) -> tuple[Column, ...]:
    def oasis(part: str) -> tuple[str, ...]:
        return tuple(f"{market} {place} {part}" for place in ("zonal", "gen", "generator"))

    return (
        _price("lbmp", "The price", *oasis("lbmp"), "lmp"),
        _price(
            "losses",
            "Its losses part",
            "marginal cost losses",
            *oasis("losses"),
            "loss",
            required=False,
        ),
        _price(
            "congestion",
            "Its congestion part, in NYISO's sign",
            "marginal cost congestion",
            *oasis("congestion"),
            required=False,
        ),
    )


def _ancillary(market: str) -> tuple[Column, ...]:
    return (
        _price(
            "spin", "10-minute spinning reserve", "10 min spinning reserve", f"{market} 10 min sync"
        ),
        _price(
            "nonsync",
            "10-minute non-synchronized reserve",
            "10 min non-synchronous reserve",
            f"{market} 10 min non sync",
        ),
        _price(
            "reserve30",
            "30-minute reserve",
            "30 min operating reserve",
            f"{market} 30 min non sync",
        ),
        _price(
            "regulation",
            "Regulation capacity",
            "nyca regulation capacity",
            f"{market} nyca regulation capacity",
            "regulation capacity",
        ),
    )


def _report(kind: str, title: str, about: str, time: Column, *prices: Column) -> Table:
    return Table(
        kind,
        title,
        about,
        (time, _PTID, *prices),
        ("ptid", time.name),
        time=time.name,
        series="ptid",
        public=True,
        reissue_scope=("ptid",) if time is _INTERVAL else None,
    )


_MOVEMENT = _price(
    "movement",
    "Regulation movement",
    "nyca regulation movement",
    "rtd nyca regulation movement",
    "regulation movement",
    required=False,
)

TABLES = (
    _report(
        "da_lbmp",
        "Day-Ahead LBMP",
        "NYISO's damlbmp report, zonal or by generator bus.",
        _HOUR,
        *_lbmp("dam"),
    ),
    _report(
        "rt_lbmp",
        "Real-time LBMP",
        "NYISO's realtime report. Its stamps set the intervals.",
        _INTERVAL,
        *_lbmp("rtd"),
    ),
    _report(
        "rt_hourly_lbmp",
        "Hourly real-time LBMP",
        "NYISO's rtlbmp report. It is used only to cross-check the interval prices.",
        _HOUR,
        *_lbmp("twi"),
    ),
    _report(
        "da_ancillary",
        "Day-Ahead ancillary prices",
        "NYISO's damasp report.",
        _HOUR,
        *_ancillary("dam"),
    ),
    _report(
        "rt_ancillary",
        "Real-time ancillary prices",
        "NYISO's rtasp report.",
        _INTERVAL,
        *_ancillary("rtd"),
        _MOVEMENT,
    ),
)
