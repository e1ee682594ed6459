"""Whether a file reissues an earlier one, and which of that one's rows it then withdraws."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shadowbook.model.arrays import Ints
from shadowbook.model.errors import Problem
from shadowbook.model.rows import Rows
from shadowbook.model.words import count
from shadowbook.store import merging
from shadowbook.store.comparing import reach, rows_in_force
from shadowbook.store.history import FileRecord
from shadowbook.store.view import View

#: A file reissues an earlier one if it repeats this share of its keys: with its name, or not.
SAME_NAME, OTHER_NAME = 0.5, 0.9


@dataclass
class Reissue:
    """One part of a new file, beside the rows that were in force before it."""

    view: View
    files: dict[int, FileRecord]
    file: FileRecord
    part: Rows
    earlier: Rows
    #: The position among the earlier rows of each of the part's keys.
    at: Ints
    #: How many of the part's keys each earlier file held.
    repeated: Counter[int]

    @cached_property
    def _reissued(self) -> list[int]:
        return [number for number in self.repeated if self._reissues(self.files[number])]

    def _reissues(self, other: FileRecord) -> bool:
        is_namesake = other.name == self.file.name
        return (
            other.import_id != self.file.import_id
            and (is_namesake or self._gives_as_much(other))
            and self.repeated[other.id] >= other.rows * (SAME_NAME if is_namesake else OTHER_NAME)
        )

    def _gives_as_much(self, other: FileRecord) -> bool:
        """A file of outputs is no reissue of a file of base points."""
        held = self.view.columns_of(other.id)
        lasting = merging.lasting_columns(self.part.table)
        return all(name in self.part for name in lasting if name in held)

    def _lacking(self, earlier: Rows, at: Ints) -> Rows:
        lacks = np.isin(earlier["file_id"], self._reissued)
        lacks[at[at >= 0]] = False
        if lacks.any():
            table = self.part.table
            scopes = Rows.join(table, [earlier, self.part]).key_codes(table.reissue_scope or ())
            lacks &= np.isin(scopes[: len(earlier)], scopes[len(earlier) :])
        return earlier.take(lacks)

    def dropped(self) -> Rows:
        """The rows of the reissued files that the part lacks, within the scope that it covers."""
        return self._lacking(self.earlier, self.at)

    def withdrawn_before(self) -> Rows:
        """To be said again, so that undoing the earlier reissue does not bring those rows back."""
        if not any(self.files[number].withdrawn for number in self._reissued):
            return self.earlier.take(slice(0))
        rows = self._lacking(*rows_in_force(self.view, self.part, withdrawals=True))
        return rows.take(rows["withdrawn"] == 1)

    def remarks(self, dropped: Rows) -> list[Problem]:
        causes = []
        if len(dropped):
            source = self.files[int(dropped["file_id"][0])].name
            causes.append(
                f"it reissues {source} without {count(len(dropped), 'row')} (the first was row "
                f"{dropped['row'][0]}), now withdrawn. Undo this import if that was not meant."
            )
        if left := self._leftovers():
            causes.append(
                f"it lacks {count(left, 'row')} of the earlier file of this name, which may "
                "still be in force. Remove any that should not be on the Data page."
            )
        return [Problem(self.file.name, cause) for cause in causes]

    def _leftovers(self) -> int:
        """A file saved over an earlier one for the same days may be meant to replace all of it."""
        file, days = self.file, reach(self.part)
        for other in map(self.files.__getitem__, np.unique(self.earlier["file_id"]).tolist()):
            left = other.rows - self.repeated[other.id] - file.withdrawn
            is_older_copy = other.name == file.name and other.import_id != file.import_id
            first, last = other.first_time or 0, other.last_time or 0
            if is_older_copy and left > 0 and days and days.start <= first <= last < days.end:
                return left
        return 0
