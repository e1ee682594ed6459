"""What the checks of meter data and of posted prices report."""

from typing import NamedTuple


class Anomaly(NamedTuple):
    #: A resource, or a price report.
    subject: str
    kind: str
    start: int
    #: How many hours or intervals in a row it lasts.
    periods: int
    text: str
