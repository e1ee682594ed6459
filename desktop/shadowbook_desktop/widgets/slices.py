"""Work that belongs to the window's thread, done a little at a time so that it never blocks."""

from collections.abc import Iterator
from time import perf_counter

from PySide6.QtCore import QObject, QTimer

SLICE_SECONDS = 0.02


class Slices(QTimer):
    """Runs one generator at a time. Short work is finished before `run` returns."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, interval=0)
        self._steps: Iterator[None] = iter(())
        self.timeout.connect(self._advance)

    def run(self, steps: Iterator[None]) -> None:
        self._steps = steps
        self.start()
        self._advance()

    def _advance(self) -> None:
        deadline = perf_counter() + SLICE_SECONDS
        for _ in self._steps:
            if perf_counter() >= deadline:
                return
        self.stop()
