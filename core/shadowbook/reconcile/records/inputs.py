"""The inputs that an analyst asks about, and the book with some of them taken from NYISO."""

from collections.abc import Collection, Sequence

from shadowbook.model.arrays import Flags, same
from shadowbook.model.market_time import Span
from shadowbook.model.rows import Rows
from shadowbook.model.tables import table
from shadowbook.store.history import NYISO
from shadowbook.store.view import View

OUTPUT = "output"
#: In the order in which a waterfall takes them.
INPUTS = ("meter", OUTPUT, "base point", "schedule", "bid", "price")
_OF_KIND = {"meter": "meter", "schedules": "schedule", "dispatch": "schedule", "bids": "bid"}
_OF_COLUMN = {
    "actual_mw": OUTPUT,
    "reduction_mw": OUTPUT,
    "performance_index": OUTPUT,
    "reserve_index": OUTPUT,
    "base_point_mw": "base point",
    "agc_mw": "base point",
    "eop_mw": "base point",
    "movement_mw": "base point",
}


def input_of(kind: str, column: str) -> str:
    return _OF_COLUMN.get(column) or _OF_KIND.get(kind, "price")


def differing(ours: Rows, theirs: Rows) -> dict[str, Flags]:
    """Where each column differs, for rows with the same keys in the same order."""
    given = (name for name in ours.table.values if name in ours or name in theirs)
    found = {name: ~same(ours[name], theirs[name]) for name in given}
    return {name: flags for name, flags in found.items() if flags.any()}


class TwoRecords:
    """Each record fills the other's gaps, so both have the same rows."""

    def __init__(self, records: View) -> None:
        self.ours, self.theirs = records, records.preferring(NYISO)

    def holds(self, span: Span, resource: str) -> bool:
        """Whether NYISO's record has any of this resource's own rows."""
        kinds = (kind for kind in self.ours.nyiso_kinds if "resource" in table(kind))
        return any(len(self.ours.only(NYISO).rows(kind, span, resource)) for kind in kinds)

    def inputs_that_differ(self, span: Span, resource: str, ptid: int) -> list[str]:
        found = set()
        for kind in self.ours.nyiso_kinds:
            is_price = "resource" not in table(kind)
            # An ancillary price is a zone's, and may be filed under any of its locations.
            of = resource if not is_price else ptid if kind.endswith("lbmp") else None
            rows = (record.rows(kind, span, of) for record in (self.ours, self.theirs))
            found |= {input_of(kind, column) for column in differing(*rows)}
        return [name for name in INPUTS if name in found]


class Mixed:
    """Our record, with these inputs as NYISO has them."""

    def __init__(self, records: TwoRecords, inputs: Collection[str]) -> None:
        self._records, self._inputs = records, frozenset(inputs)

    def rows(
        self,
        kind: str,
        span: Span | None = None,
        of: str | int | None = None,
        columns: Sequence[str] | None = None,
    ) -> Rows:
        ours = self._records.ours.rows(kind, span, of, columns)
        taken = [name for name in ours.table.values if input_of(kind, name) in self._inputs]
        if not taken or kind not in self._records.ours.nyiso_kinds:
            return ours
        theirs = self._records.theirs.rows(kind, span, of, columns)
        return ours.with_columns(**{name: theirs[name] for name in taken if name in theirs})
