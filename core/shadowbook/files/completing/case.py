"""What is to hand when a sheet's mapping is completed."""

from dataclasses import dataclass, field

from shadowbook.files.clues.caption import Caption, Clue
from shadowbook.files.containers.sheets import Sheet
from shadowbook.files.faults import Faults
from shadowbook.files.mappings.mapping import (
    Answers,
    Mapping,
)
from shadowbook.model.errors import Problem

ANSWER, COLUMNS, HEADINGS, SAVED = "your answer", "its columns", "its headings", "a saved mapping"
_ROWS_LOOKED_AT = 30


@dataclass
class Case:
    """One sheet, with its mapping and all that is said of it."""

    sheet: Sheet
    header: int
    mapping: Mapping
    answers: Answers
    faults: Faults
    #: Whether the mapping was saved for another file.
    is_saved: bool = False
    #: The kind, resource, period, unit and time zone, each with how it was known.
    known: dict[str, Clue] = field(default_factory=dict)
    #: What an older saved mapping had typed into it, and the sheet neither confirms nor denies.
    assumed: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.table = self.mapping.table
        names = tuple if self.table.public else self.answers.resources
        self.caption = Caption(self.sheet, self.header, names)
        self.told = self.answers.correction(self.sheet.key)
        self.otherwise = self.answers.otherwise

    def ask(self, question: str, cause: str) -> None:
        self.faults.problems.append(Problem(self.sheet.name, cause, question=question))

    def answer(self, name: str) -> Clue:
        """For one sheet; or else for all the Supplier's sheets."""
        otherwise = "" if self.table.public else getattr(self.otherwise, name)
        return Clue(getattr(self.told, name) or otherwise, ANSWER)

    def cells(self, name: str) -> list[str]:
        return self.sheet.column(self.header, self.mapping.columns.get(name, "\0"), _ROWS_LOOKED_AT)
