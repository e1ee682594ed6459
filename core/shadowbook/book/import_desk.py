"""Bringing files into the book."""

from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from shadowbook.book.data_desk import DataDesk
from shadowbook.book.desk import Desk
from shadowbook.book.importing import CHARGES, ImportReport, import_paths
from shadowbook.files.mappings.mapping import Answers
from shadowbook.model.progress import Progress, silent
from shadowbook.store.history import OURS


class ImportDesk(Desk):
    def files(
        self,
        paths: str | Path | Iterable[str | Path],
        *,
        market: Literal["da", "rt"] | None = None,
        day_first: bool | None = None,
        decimal_comma: bool | None = None,
        source: str = OURS,
        reopen: bool = False,
        progress: Progress = silent,
    ) -> ImportReport:
        """Import files, folders and zips: all of them or, raising Refused, none."""
        answers = Answers(
            market, day_first, decimal_comma, self._desk(DataDesk).mappings(), charges=CHARGES
        )
        paths = [paths] if isinstance(paths, str | Path) else paths
        return import_paths(self._book, paths, answers, reopen, progress, source)
