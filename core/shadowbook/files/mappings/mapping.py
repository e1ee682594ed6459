"""How a sheet becomes one of our tables. The user can make one for any export, and save it."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal

from shadowbook.model.columns import Table
from shadowbook.model.market_time import Grain
from shadowbook.model.resource import Resource, resources_in
from shadowbook.model.rows import Records
from shadowbook.model.tables import table as table_of
from shadowbook.model.words import slug

SHAPES = {
    "rows": "One row for each record",
    "resource_columns": "One column for each resource",
    "hour_columns": "One column for each hour",
    "day_columns": "One column for each day",
    "charge_columns": "One column for each charge",
    "period_columns": "One column for each month or week",
    "tags": "A historian's tag, time and value rows",
}
#: What a column may give besides a field. "clock:FIELD" is the time of day that goes with a date.
TIME_ZONE, STATUS, TAG, VALUE, PRICE_VERSION = (
    "time_zone",
    "status",
    "tag",
    "value",
    "price_version",
)
#: The unit of each row; the end of what it covers; its number within its hour; its daylight flag.
UNIT, END, PART, DAYLIGHT = "unit", "until", "part", "daylight"
#: The rest of a date whose day has a column of its own.
YEAR, MONTH = "date:year", "date:month"
#: A meter's one signed value, which gives both the injection and the withdrawal.
NET = "net_mwh"
UNITS = ("MWh", "kWh", "MW", "kW")
TIME_ZONES = {
    "America/New_York": "New York clock time",
    "UTC": "UTC",
    "Etc/GMT+5": "Eastern Standard Time all year",
    "America/Chicago": "Central clock time",
    "America/Denver": "Mountain clock time",
    "America/Los_Angeles": "Pacific clock time",
}


def clock_of(name: str) -> str:
    return f"clock:{name}"


@dataclass
class Mapping:
    kind: str
    #: The header row, by which the mapping is recognised again.
    headings: list[str]
    #: For each field, the heading that gives it.
    columns: dict[str, str]
    #: Fields that no column gives, such as the resource of a one-unit file.
    constants: dict[str, str] = field(default_factory=dict)
    #: Multipliers for units and sign, in place of any unit that the heading states.
    scales: dict[str, float] = field(default_factory=dict)
    #: One of SHAPES, or "regions" for the East and West columns of NYISO's older files.
    shape: str = "rows"
    #: The field that the columns for resources or hours hold.
    value_field: str = ""
    #: For each tag, or each heading of a resource's column: its resource and field.
    tags: dict[str, list[str]] = field(default_factory=dict)
    time_zone: str = "America/New_York"
    #: None, here and below, lets the file's own evidence decide.
    hour_ending: bool | None = False
    day_first: bool | None = None
    decimal_comma: bool | None = None
    #: The unit of the columns whose headings state none, and the same for prices.
    unit: str = ""
    price_unit: str = ""
    reverse_sign: bool = False
    #: The month or the year, for a sheet whose dates leave it out.
    month: str = ""
    name: str = ""
    #: What the file that it was made for said of itself: kind, unit, zone and stem.
    said: dict[str, str] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return self.name or self.table.title

    @property
    def fields(self) -> set[str]:
        """Every field that something gives."""
        given = {*self.columns, *self.constants, *(target[1] for target in self.tags.values())}
        if self.shape not in ("rows", "tags", "regions"):
            across = {"resource_columns": "resource", "charge_columns": "charge"}
            given |= {self.value_field, across.get(self.shape, self.table.time or "")}
        return given | {"injection_mwh"} if NET in given else given

    @property
    def table(self) -> Table:
        return table_of(self.kind)

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    def lacking(self) -> list[str]:
        """The required fields that nothing gives."""
        given = self.fields
        if self.shape == "tags":
            absent = [name for name in (TAG, VALUE, self.table.time or "") if name not in given]
            return absent if self.tags else [*absent, "tags"]
        if self.shape == "regions":
            return []
        if self.shape == "hour_columns" and self.table.time not in {*self.columns, *self.constants}:
            given.discard(self.table.time or "")
        required = [column for column in self.table.columns if column.required]
        # One of telemetry's two signals is enough, when the user says that there is no other.
        if any(column.gaps and column.name in given for column in self.table.columns):
            required = [column for column in required if not column.gaps]
        # Output may come in a file of its own, to join the base points of another.
        if self.kind == "dispatch" and "actual_mw" in given:
            given.add("base_point_mw")
        return [column.name for column in required if column.name not in given]


def signature(headings: Sequence[str]) -> str:
    """What two headers must share for one mapping to serve both."""
    return "|".join(sorted(slug(heading) or heading for heading in headings if heading))


@dataclass(frozen=True)
class KnownCharges:
    """What the reader must be told of the tariff's charges, since it imports no rule."""

    #: None for a label that is not one of our names.
    grain_of: Callable[[str], Grain | None] = lambda _: None
    #: Raises ShadowbookError unless each name in `a + b` is one of ours.
    require: Callable[[str], object] = lambda _: None


@dataclass(frozen=True)
class Correction:
    """What the user says of one sheet. A blank leaves it to the sheet."""

    kind: str = ""
    resource: str = ""
    #: A month, or a run of days such as 2024-04-06/2024-04-12.
    period: str = ""
    version: str = ""
    #: One of UNITS.
    unit: str = ""
    time_zone: str = ""
    #: "beginning" or "ending".
    hours: str = ""
    #: "reversed" or "as_written".
    sign: str = ""
    #: A mapping, or the title of a saved one.
    mapping: Mapping | str = ""
    skip: bool = False


@dataclass(frozen=True)
class Answers:
    """What the user has said about files that cannot speak for themselves."""

    #: "da" or "rt", for hourly prices whose file name does not tell.
    market: str | None = None
    day_first: bool | None = None
    decimal_comma: bool | None = None
    mappings: tuple[Mapping, ...] = ()
    #: Keep values that break a limit, so that a validator can report on them.
    lenient: bool = False
    charges: KnownCharges = field(default_factory=KnownCharges)
    #: For a capacity sale whose month and auction already have one.
    second_sale: Literal["add", "replace"] | None = None
    #: By each sheet's key. These outweigh what the sheet says.
    corrections: dict[str, Correction] = field(default_factory=dict)
    #: For any of the Supplier's sheets that leaves the matter open.
    otherwise: Correction = field(default_factory=Correction)
    #: The book's rows. An import calls this only when it must, since the sheet then waits its turn.
    records: Callable[[], Records | None] = lambda: None

    def resources(self) -> dict[str, Resource]:
        records = self.records()
        return {} if records is None else resources_in(records)

    def correction(self, key: str) -> Correction:
        return self.corrections.get(key, Correction())

    def forcing(self, key: str, mapping: Mapping) -> "Answers":
        return replace(self, corrections={key: Correction(mapping=mapping)})
