"""Bringing files into the book: a look at what they would do, the import, and the inbox."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from shadowbook.book.desks.data_desk import DataDesk
from shadowbook.book.desks.desk import Desk
from shadowbook.book.importing import CHARGES, ImportReport, import_paths
from shadowbook.book.intake.locations import named_in
from shadowbook.book.intake.preview import Preview, preview_paths
from shadowbook.book.second_sales import SecondSale
from shadowbook.files.clues.wordings import UNCLEAR, unit_in
from shadowbook.files.clues.zones import zone_in
from shadowbook.files.containers.sources import TABLE_SUFFIXES, files_in
from shadowbook.files.mappings.mapping import TIME_ZONES, Answers, Correction
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.running.progress import Progress, silent
from shadowbook.model.tables import table
from shadowbook.model.words import fold, listed
from shadowbook.store.history import NYISO, OURS

Paths = str | Path | Iterable[str | Path]


def _listed(paths: Paths) -> list[str | Path]:
    return [paths] if isinstance(paths, str | Path) else list(paths)


def _checked(said: Correction) -> Correction:
    """With its zone and unit spelled as the reader spells them."""
    zone = said.time_zone
    if zone and zone not in TIME_ZONES:
        zone = zone_in(f"time zone: {zone.lower().replace('standard', 'standard time')}")
    unit = unit_in(said.unit)
    if zone == UNCLEAR or (said.unit and unit in ("", UNCLEAR)):
        raise ShadowbookError(
            "Give a zone such as eastern, EST, UTC or central, and a unit such as MWh or kW."
        )
    kind = said.kind and table(said.kind).kind
    return replace(said, kind=kind, time_zone=zone, unit=unit, sign=said.sign.replace("-", "_"))


def _stamp(file: Path) -> list[int]:
    status = file.stat()
    return [status.st_size, status.st_mtime_ns]


class ImportDesk(Desk):
    def _answers(
        self,
        source: str,
        market: Literal["da", "rt"] | None = None,
        day_first: bool | None = None,
        decimal_comma: bool | None = None,
        second_sale: SecondSale = None,
        corrections: dict[str, Correction] | None = None,
        **said: Any,
    ) -> Answers:
        if source not in (OURS, NYISO):
            raise ShadowbookError(f"'{source}' is not a source. Say {OURS} or {NYISO}.")
        mappings, otherwise = self._desk(DataDesk).mappings(), _checked(Correction(**said))
        titles = [mapping.title for mapping in mappings]
        wanted = otherwise.mapping
        if wanted and isinstance(wanted, str) and fold(wanted) not in map(fold, titles):
            raise ShadowbookError(
                f"No mapping is named '{wanted}'. The book has: {listed(titles) or 'none'}."
            )
        return Answers(
            market,
            day_first,
            decimal_comma,
            mappings,
            charges=CHARGES,
            second_sale=second_sale,
            corrections=corrections or {},
            otherwise=otherwise,
        )

    def files(
        self,
        paths: Paths,
        *,
        source: str = OURS,
        reopen: bool = False,
        progress: Progress = silent,
        **answers: Any,
    ) -> ImportReport:
        """Import files, folders and zips: all of them or, raising Refused, none.

        `answers` are market, day_first, decimal_comma and second_sale; any field of a Correction,
        for the files that leave it open; and `corrections`, by the key of a previewed sheet.
        """
        paths = _listed(paths)
        report = import_paths(
            self._book, paths, self._answers(source, **answers), reopen, progress, source
        )
        if report.number and (names := named_in(report.price_sources)):
            known = self._book.documents("locations").get("names") or {}
            if names.items() - known.items():
                self._book.documents("locations").update({"names": known | names})
        self.pass_over(paths)
        return report

    def preview(
        self, paths: Paths, *, source: str = OURS, progress: Progress = silent, **answers: Any
    ) -> Preview:
        """What `files` would do with the same arguments. The book is left as it is."""
        return preview_paths(
            self._book, _listed(paths), self._answers(source, **answers), source, progress
        )

    @property
    def inbox(self) -> Path | None:
        """The folder in which new files arrive."""
        folder = self._book.documents("inbox").get("folder")
        return Path(folder) if folder else None

    def set_inbox(self, folder: Path | None) -> None:
        self._book.documents("inbox").update({"folder": folder and str(folder.resolve())})

    def new_in_inbox(self) -> list[Path]:
        """The files there that have been neither imported nor passed over, as they now are."""
        if not self.inbox:
            return []
        seen = self._book.documents("inbox").get("seen") or {}
        imported = {
            file.path: record.at for record in self._book.imports() for file in record.files
        }
        imported |= {path.partition(".zip/")[0] + ".zip": at for path, at in imported.items()}
        return [
            file
            for file in files_in(self.inbox)
            if file.suffix.lower() in (*TABLE_SUFFIXES, ".zip") and file.is_file()
            if (
                seen[str(file)] != _stamp(file)
                if str(file) in seen
                else imported.get(str(file), 0) < int(file.stat().st_mtime)
            )
        ]

    def pass_over(self, paths: Paths) -> None:
        """Stop offering these files of the inbox, until they change."""
        if not (inbox := self.inbox):
            return
        places = (Path(path).resolve() for path in _listed(paths))
        files = (
            file for place in places for file in (files_in(place) if place.is_dir() else [place])
        )
        stamps = {
            str(file): _stamp(file) for file in files if inbox in file.parents and file.is_file()
        }
        if stamps:
            seen = self._book.documents("inbox").get("seen") or {}
            self._book.documents("inbox").update({"seen": seen | stamps})
