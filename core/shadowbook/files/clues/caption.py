"""Everything that a sheet says around its table. Its content outweighs its name."""

import re
from collections.abc import Callable, Iterable
from pathlib import PurePath
from typing import NamedTuple

from shadowbook.files.clues.bystanders import without_companies, without_moments, without_names
from shadowbook.files.clues.wordings import UNCLEAR, kinds_in, plain, unit_in
from shadowbook.files.clues.zones import NEW_YORK, zone_in
from shadowbook.files.containers.sheets import Sheet
from shadowbook.files.stamps import DATE_CELL
from shadowbook.model.words import fold

TITLE, TAB, FILE_NAME = "its title", "its sheet's name", "its file's name"
ASIDE = "a note elsewhere in its file"
_NAMED = re.compile(
    r"^(?:resource|generator|unit|plant|asset|facility)(?: name)?\s*[:=]\s*([^\n|;]+)", re.I | re.M
)
_COMMON = re.compile(
    r"sheet|table|data|export|report|hourly|daily|monthly|energy|net|revenue|dam?|day|ahead|nyiso|final"
    r"|summary|totals?|all|pivot|copy|of|old|new|detail|raw|values|generation|output|week|[kmg]wh?|\d+"
    r"|jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?"
    r"|oct(ober)?|nov(ember)?|dec(ember)?"
)


class Clue(NamedTuple):
    value: str
    #: Completes "known from ...".
    how: str

    def __bool__(self) -> bool:
        return bool(self.value)


NOTHING = Clue("", "")


def note_of(row: Iterable[str]) -> str:
    """A row of prose as one line, without the stamp of its printing."""
    cells = [cell.replace(DATE_CELL, "").strip('" ') for cell in row if cell.strip()]
    if len(cells) == 2 and not cells[0].endswith((":", "=")) and len(cells[0].split()) < 3:
        cells[0] += ":"
    return without_moments(" ".join(cells)[:500])


def lasting(text: str) -> str:
    """The words that stay the same from month to month."""
    return " ".join(word for word in plain(text).split() if not _COMMON.fullmatch(word))


def _is_prose(row: list[str]) -> bool:
    filled = [cell for cell in row if cell.strip()]
    return len(filled) == 1 and bool(re.search(r"\S \S|^\(.*\)$", filled[0]))


def _beside(sheet: Sheet, header: int) -> list[list[str]]:
    """Sentences in the header's row, with nothing under them."""
    worded = (heading for heading in sheet.head[header] if len(heading.split()) > 2)
    said = (heading for heading in worded if re.search(r"(?i)\b(in|are|is|all)\b|[:=]", heading))
    return [[heading] for heading in said if not sheet.column(header, heading)]


def _named_in(text: str, names: Iterable[str]) -> set[str]:
    """The names that stand whole in the text. `Mill Creek` is not in `Mill Creek 2`."""
    words, found = f" {plain(text)} ", set()
    for name in sorted(names, key=len, reverse=True):
        own = plain(name)
        if fold(name) == fold(text):
            return {name}
        if len(own) > 2 and f" {own} " in words and not _COMMON.fullmatch(own):
            form = rf" {re.escape(own)}(?= )(?! ([1-9]|ii|iii|gt|ct|st|unit|bess) (?!(19|20)\d\d ))"
            words, times = re.subn(form, " |", words)
            found |= {name} if times else set()
    return found


def _placed_in(text: str, known: dict[str, int]) -> set[str]:
    """The resources whose PTIDs stand in the text."""
    numbers = re.findall(r"(?<!\d)\d{5,6}(?!\d)", text)
    return {name for name, ptid in known.items() if str(ptid) in numbers}


class Caption:
    def __init__(
        self, sheet: Sheet, header: int, names: Callable[[], Iterable[str]] = tuple
    ) -> None:
        """`names` gives those of the resources, and is called only if something is said."""
        self._names = names
        below = [*filter(_is_prose, sheet.tail), *_beside(sheet, header)]
        self._whole = "\n".join(filter(None, map(note_of, sheet.head[:header])))
        self.title = without_companies(self._whole)
        above = {*map(note_of, sheet.head[:header])}
        notes = (note for note in map(note_of, below) if note not in above)
        self._notes = without_companies("\n".join(notes))
        self._asides = without_companies("\n".join(map(note_of, sheet.asides)))
        self._tab, self._is_one_of_several = sheet.tab, sheet.is_one_of_several
        self._file = PurePath(sheet.name.removesuffix(f" [{sheet.tab}]")).stem

    def _read(self, read: Callable[[str], str], text: str) -> str:
        # Asking for the names makes a file wait its turn, and none hides what is usual anyway.
        if (said := text and read(text)) in ("", "MW", "MWh", NEW_YORK):
            return said
        return read(without_names(text, self._names()))

    def find(self, read: Callable[[str], str], *, in_names: bool = True) -> Clue:
        """The first thing that `read` makes of the title, the sheet's name or the file's."""
        places = ((TITLE, self.title), (TAB, self._tab), (FILE_NAME, self._file))
        found = (Clue(self._read(read, text), how) for how, text in places[: 3 if in_names else 1])
        return next(filter(None, found), NOTHING)

    def stated(self, read: Callable[[str], str], *, in_names: bool = True) -> Clue:
        """The same, for what a note under the table may say too."""
        own = self.find(read, in_names=in_names)
        noted = Clue(self._read(read, self._notes), "the note with it")
        if noted and own.how == TITLE and own.value != noted.value:
            return Clue(UNCLEAR, TITLE)
        aside = Clue(self._read(read, self._asides), ASIDE) if own.how != TITLE else NOTHING
        return noted or aside or own

    @property
    def kinds(self) -> Clue:
        return self.find(kinds_in)

    @property
    def unit(self) -> Clue:
        return self.stated(unit_in)

    @property
    def zone(self) -> Clue:
        """In a name, only UTC is believed: `EST` there is as often an estimate."""
        found = self.stated(zone_in)
        return NOTHING if found.how in (TAB, FILE_NAME) and found.value != "UTC" else found

    @property
    def stem(self) -> str:
        return lasting(self._file)

    def _completing_tab(self, known: Iterable[str]) -> set[str]:
        """The sheet `GT2` of the file `Ridge meter` is Ridge GT2's."""
        tab, rest = plain(self._tab), set(plain(f"{self.title} {self._file}").split())
        ending = (name for name in known if tab and plain(name).endswith(f" {tab}"))
        return {name for name in ending if set(plain(name).removesuffix(tab).split()) <= rest}

    def resource(self, known: dict[str, int], *, is_needed: bool) -> Clue:
        """One of the known resources, given with their PTIDs, or a name that is plainly one."""
        label = _NAMED.search(self.title)
        if label and not unit_in(without_names(label[1], known)):
            is_site = not label[0].lower().startswith(("resource", "unit", "generator"))
            named = (
                _named_in(label[1], known)
                or _placed_in(label[1], known)
                or (_named_in(self.title, known) if is_site and is_needed else set())
                or ({label[1].strip()} if is_needed else set())
            )
            if len(named) == 1:
                return Clue(named.pop(), TITLE)
        ptids = " ".join(re.findall(r"ptid\W{0,3}(\d{5,6})\b", self.title.lower()))
        firms = [name for name in known if without_companies(name) != name]
        titled = _named_in(self.title, known) | _named_in(self._whole, firms)
        titled = titled or _placed_in(ptids, known)
        if not is_needed:
            # An invoice's title names the company, whose name may hold one of its resources'.
            parts = {*map(fold, re.split(r" [-–] |[\n:,;|]", self.title))}
            titled = {name for name in titled if fold(name) in parts}
        tabbed = _named_in(self._tab, known) or self._completing_tab(known)
        tabbed = tabbed or _placed_in(self._tab, known)
        if len(titled) == 1:
            return Clue(titled.pop(), TITLE)
        if len(tabbed) == 1 and tabbed <= (titled or tabbed):
            return Clue(tabbed.pop(), TAB)
        if titled or tabbed or not is_needed:
            return NOTHING
        words = plain(self._tab).split()
        is_name = not all(map(_COMMON.fullmatch, words)) and not kinds_in(self._tab)
        if is_name and f" {plain(self._tab)} " in f" {plain(self.title)} ":
            return Clue(self._tab.strip(), TAB)
        filed = _named_in(self._file, known) or _placed_in(self._file, known)
        if is_name and self._is_one_of_several:
            # The file's name cannot be right for every sheet, so a sheet's own name is kept.
            return Clue(self._tab.strip(), TAB)
        return Clue(filed.pop(), FILE_NAME) if len(filed) == 1 else NOTHING
