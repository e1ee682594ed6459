"""What a term says of itself: its name, its source rows, and the case of the rule that it is."""

from collections.abc import Callable
from dataclasses import dataclass

from shadowbook.model.arrays import Flags, Ints
from shadowbook.model.parameters import Standing


@dataclass(frozen=True)
class Origin:
    """Where an input's values came from. `positions` is -1 for a period with no row."""

    kind: str
    column: str
    positions: Ints
    file_ids: Ints
    rows: Ints


@dataclass(frozen=True)
class Label:
    name: str
    unit: str = ""
    about: str = ""
    #: What to supply when it is missing.
    lack: str = ""
    origin: Origin | None = None


@dataclass(frozen=True)
class Provision:
    """A case of a rule. An explanation lists those that a line passed through."""

    text: str | Callable[[int], str]
    section: str = ""
    standing: Standing | None = None
    #: The periods in which it applies; None for wherever it is reached.
    when: Flags | None = None
    #: It stands in for an input that is absent, so the line is marked estimated.
    estimate: bool = False
    #: It is a reason for paying nothing.
    stops: bool = False
    #: For an estimate or a range: what to supply in its place, worded as a label's `lack` is.
    supply: str = ""
    #: Its term has limits, which say how far it may be wrong.
    ranged: bool = False

    @property
    def is_doubt(self) -> bool:
        return self.estimate or self.ranged
