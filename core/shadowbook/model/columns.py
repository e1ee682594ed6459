"""How a table is declared. The reader, schema, grid, templates and manual all follow from it."""

from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property


class Type(Enum):
    NUMBER = auto()
    WHOLE = auto()
    FLAG = auto()
    TEXT = auto()
    CHOICE = auto()
    RESOURCE = auto()
    ZONE = auto()
    PTID = auto()
    SEASON = auto()  # a Capability Period: "Summer 2025", "Winter 2025-26"
    TIME = auto()
    ENDING = auto()  # the time at which an interval ends
    HOUR = auto()  # the time at which an hour begins
    DAY = auto()
    MONTH = auto()
    PERIOD = auto()  # an hour, a day or a month; its grain is kept in the column "grain"

    @property
    def is_time(self) -> bool:
        return self.value >= Type.TIME.value

    @property
    def is_text(self) -> bool:
        return self in (Type.TEXT, Type.CHOICE, Type.RESOURCE, Type.ZONE, Type.SEASON)


@dataclass(frozen=True)
class Column:
    name: str
    type: Type = Type.NUMBER
    unit: str = ""
    about: str = ""
    required: bool = False
    synonyms: tuple[str, ...] = ()
    choices: tuple[str, ...] = ()
    lowest: float | None = None
    highest: float | None = None
    default: float | None = None
    #: A blank or a historian's status word is a gap, although the column itself is required.
    gaps: bool = False
    #: Checked against the resource's size, to catch kW under a MW heading.
    sized: bool = False

    @property
    def title(self) -> str:
        """The name as a heading: `uol_normal_mw` is "UOL normal MW"."""
        text = " ".join(_CAPITALS.get(word, word) for word in self.name.split("_"))
        return text[0].upper() + text[1:]

    @property
    def dtype(self) -> str:
        if self.type.is_text:
            return "object"
        whole = self.type.is_time or self.type is Type.PTID
        return "int64" if whole and self.required else "float64"


_CAPITALS = {
    word.lower(): word
    for word in (
        *("MW", "MWh", "MVAr", "UOL", "AGC", "EOP", "PTID", "LBMP", "DMNC", "CRIS", "UCAP"),
        *("ICAP", "LSE", "SCR", "DER", "RTC", "ID", "ACL", "EFORd", "kW", "kV", "NYCA"),
    )
}


@dataclass(frozen=True)
class Table:
    kind: str
    title: str
    about: str
    columns: tuple[Column, ...]
    #: A later row with the same key supersedes an earlier one.
    key: tuple[str, ...]
    #: The column that places a row in time, and the one that ends it, if any.
    time: str | None = None
    until: str | None = None
    #: Stored as compressed blocks, one series for each value of this column.
    series: str | None = None
    #: Rows of one file may share a key: they are told apart by "occurrence".
    repeats: bool = False
    #: When a reissued file drops a row, the row is withdrawn, if the file still names the
    #: same values of these columns. None: a dropped row stays in force.
    reissue_scope: tuple[str, ...] | None = None
    #: Published by NYISO, not kept by the Supplier.
    public: bool = False
    #: Whether our own figures depend on it.
    settles: bool = True

    @cached_property
    def _by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.stored}

    def __getitem__(self, name: str) -> Column:
        return self._by_name[name]

    def __contains__(self, name: str) -> bool:
        return name in self._by_name

    @cached_property
    def stored(self) -> tuple[Column, ...]:
        """The declared columns, and those that the reader works out."""
        derived = []
        if any(column.type is Type.PERIOD for column in self.columns):
            derived.append(Column("grain", Type.WHOLE))
        if self.repeats:
            derived.append(Column("occurrence", Type.WHOLE))
        return (*self.columns, *derived)

    @cached_property
    def identity(self) -> tuple[str, ...]:
        return (*self.key, *(column.name for column in self.stored[len(self.columns) :]))

    @property
    def values(self) -> list[str]:
        return [column.name for column in self.columns if column.name not in self.key]

    @property
    def ends_intervals(self) -> bool:
        """Whether a row stamped at midnight belongs to the day before."""
        return self.time is not None and self[self.time].type is Type.ENDING


def mw(name: str, about: str, *, required: bool = False, signed: bool = False) -> Column:
    lowest = -100_000 if signed else 0
    return Column(name, Type.NUMBER, "MW", about, required, lowest=lowest, highest=100_000)


def choice(name: str, about: str, choices: tuple[str, ...], *, required: bool = False) -> Column:
    return Column(name, Type.CHOICE, about=about, required=required, choices=choices)


RESOURCE = Column(
    "resource",
    Type.RESOURCE,
    about="The resource's name",
    required=True,
    synonyms=("resource name", "generator", "generator name", "gen name", "unit name"),
)
HOUR_BEGINNING = Column(
    "hour_beginning",
    Type.HOUR,
    about="The start of the hour",
    required=True,
    synonyms=("date hour", "hour start", "hb"),
)
INTERVAL_ENDING = Column(
    "interval_ending",
    Type.ENDING,
    about="The end of the real-time interval",
    required=True,
    synonyms=("interval end", "rtd end time stamp"),
)
MONTH = Column("month", Type.MONTH, about="The month, as 2025-05", required=True)
START = Column("start", Type.TIME, about="When it began", required=True, synonyms=("start time",))
END = Column("end", Type.TIME, about="When it ended", required=True, synonyms=("end time",))


def size(name: str, unit: str, about: str, highest: float = 1e6) -> Column:
    return Column(name, Type.NUMBER, unit, about, lowest=0, highest=highest)
