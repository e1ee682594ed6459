"""What the mapping dialog asks of a file: where to start, and what a mapping makes of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from shadowbook.book.importing import CHARGES
from shadowbook.files import headings
from shadowbook.files.clues.caption import Caption
from shadowbook.files.clues.periods import period_in
from shadowbook.files.clues.wordings import OTHER, UNCLEAR
from shadowbook.files.containers.sheets import GridSheet, Sheet
from shadowbook.files.containers.sources import find_sources
from shadowbook.files.faults import refusal
from shadowbook.files.mappings.detect import detect, likely_header
from shadowbook.files.mappings.guesses import first_guess, guess
from shadowbook.files.mappings.mapping import NET, TIME_ZONES, Answers, Mapping, clock_of
from shadowbook.files.mappings.qualifiers import match_qualifiers
from shadowbook.files.mappings.saved import said_by
from shadowbook.files.reader import read_sheet, sheets_of
from shadowbook.model.errors import Refused
from shadowbook.model.rows import Rows

_SAMPLED_ROWS = 2000


@dataclass(frozen=True)
class Sample:
    """A file for which a mapping is being made."""

    sheet: Sheet
    header: int
    guess: Mapping
    #: Each resource's PTID.
    resources: dict[str, int]

    @property
    def name(self) -> str:
        return self.sheet.name

    @property
    def head(self) -> list[list[str]]:
        return self.sheet.head

    @staticmethod
    def clock_of(name: str) -> str:
        """The field that holds a time's hour, where that has a column of its own."""
        return clock_of(name)

    def guessed(self, kind: str, header: int) -> Mapping:
        cells = partial(self.sheet.column, header)
        mapping = guess(kind, self.head[header], cells, lambda: self.resources)
        match_qualifiers(mapping, cells)
        return self.filled(mapping, header)

    def filled(self, mapping: Mapping, header: int) -> Mapping:
        """With what this sheet says of itself, and nothing that was typed for another."""
        caption, table = Caption(self.sheet, header, self.resources.keys), mapping.table
        said = {"period": caption.find(period_in).value.strip(UNCLEAR)}
        if "resource" in table and table["resource"].required:
            said["resource"] = caption.resource(self.resources, is_needed=True).value
        constants = {
            n: text
            for n, text in mapping.constants.items()
            if n not in ("resource", "period", "period_end")
        }
        constants |= {
            n: text for n, text in said.items() if text and n in table and n not in mapping.columns
        }
        scales = dict(mapping.scales)
        for name in mapping.fields:
            if (
                column := table["injection_mwh"] if name == NET else name in table and table[name]
            ) and headings.is_power(column):
                unit = headings.unit_of(mapping.columns.get(name, "")) or caption.unit.value
                scales.setdefault(name, headings.factor(column, unit))
        zone = caption.zone.value if caption.zone.value in TIME_ZONES else mapping.time_zone
        return replace(mapping, constants=constants, scales=scales, time_zone=zone)

    def stamped(self, mapping: Mapping) -> Mapping:
        """With what tells this sheet from others that have the same headings."""
        caption = Caption(self.sheet, self.head.index(mapping.headings), self.resources.keys)
        return replace(mapping, said=said_by(caption))

    def read(self, mapping: Mapping) -> Rows:
        """What the mapping makes of the sheet, or of a long one's first block. Raises Refused."""
        answers = Answers(charges=CHARGES).forcing(self.sheet.key, self.stamped(mapping))
        reading = read_sheet(self.sheet, answers)
        rows = next(reading.parts, None) if reading else None
        if not rows:
            raise refusal(self.name, "this mapping reads no row of it.")
        return rows


def typed_sheet(name: str, grid: list[list[str]]) -> Sheet:
    sheet = GridSheet(name, "", grid)
    sheet.delimiter = ","
    return sheet


def _find(paths: Sequence[str | Path], wanted: str | None) -> Sheet:
    found = find_sources(paths)
    if found.problems:
        raise Refused(found.problems)
    for source in found.sources:
        if wanted is None or wanted.startswith((source.name, f"{source.path}|")):
            for sheet in sheets_of(source, _SAMPLED_ROWS):
                is_first = wanted is None and not sheet.is_hidden
                if (is_first or wanted in (sheet.name, sheet.key)) and any(map(any, sheet.head)):
                    return sheet
    raise refusal(wanted or str(paths[0]), "there is no table in it to map.")


def sample_of(paths: Sequence[str | Path], wanted: str | None, answers: Answers) -> Sample:
    sheet = _find(paths, wanted)
    resources = {name: resource.ptid for name, resource in answers.resources().items()}
    try:
        known = detect(sheet, answers)
    except Refused:
        known = None
    if known:
        header, mapping = known.header, known.mapping
    else:
        header = likely_header(sheet)
        said = Caption(sheet, header, resources.keys).kinds
        kinds = [kind for kind in said.value.split() if kind != OTHER]
        mapping = first_guess(sheet.head[header], resources, sheet, "".join(kinds[:1]))
        match_qualifiers(mapping, partial(sheet.column, header))
    sample = Sample(sheet, header, mapping, resources)
    return replace(sample, guess=sample.filled(mapping, header))
