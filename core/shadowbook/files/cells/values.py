"""Cells to typed values, for every type of column but times."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from shadowbook.files.cells.numbers import error_in, is_blank, is_status_word, read_number
from shadowbook.files.containers.sheets import NUMBER, distinct, holds_password
from shadowbook.files.faults import Faults
from shadowbook.files.stamps import DATE_CELL
from shadowbook.model.arrays import Floats, Ints
from shadowbook.model.columns import Column, Type
from shadowbook.model.words import figure, fold, listed, slug
from shadowbook.model.zones import find_zone

BLANK = "it is blank, and is required."
_PROXY_BUSES = {"hq": 61844, "npx": 61845, "oh": 61846, "pjm": 61847}
_ALIASES = {"dam": "da", "dayahead": "da", "ham": "rt", "realtime": "rt", "rtm": "rt"}
_FLAGS = dict.fromkeys(("1", "10", "true", "yes", "y", "x", "t"), 1.0)
_FLAGS |= dict.fromkeys(("0", "00", "false", "no", "n", "f"), 0.0)


def _choice(column: Column, text: str) -> str:
    wanted = _ALIASES.get(slug(text), slug(text)).replace("committed", "")
    for choice in column.choices:
        if slug(choice).replace("committed", "") == wanted:
            return choice
    raise ValueError(f"is not one of {listed(column.choices, 'or')}")


def _zone(column: Column, text: str) -> str:
    if zone := find_zone(text):
        return zone.name
    raise ValueError("is not a zone. Give its letter (A to K), its name or its PTID")


def _ptid(column: Column, text: str) -> int:
    if text.isascii() and text.isdigit() and len(text) < 10:
        return int(text)
    if found := re.fullmatch(r"(\d{1,3})[,.'’\s](\d{3})([.,]0+)?|(\d{1,9})[.,]0+", text):
        return int(found[4] or found[1] + found[2])
    if found := re.fullmatch(r"([1-9])[.,](\d+)[eE]\+?0?([4-8])", text):
        if len(found[2].rstrip("0")) > int(found[3]) or len(found[2]) < int(found[3]):
            raise ValueError("has lost digits of its PTID. Format the column as a whole number")
        return int(found[1] + found[2][: int(found[3])])
    if zone := find_zone(text):
        return zone.ptid
    if slug(text) in _PROXY_BUSES:
        return _PROXY_BUSES[slug(text)]
    raise ValueError("is not a PTID or a zone")


def _season(column: Column, text: str) -> str:
    found = re.fullmatch(r"(summer|winter)(\d{4})(\d\d|\d{4})?", slug(text))
    if found and found[1] == "summer" and not found[3]:
        return f"Summer {found[2]}"
    if found and found[1] == "winter" and int(found[3] or -1) % 100 == (int(found[2]) + 1) % 100:
        return f"Winter {found[2]}-{found[3][-2:]}"
    raise ValueError("is not a Capability Period. Write Summer 2025 or Winter 2025-26")


def _flag(column: Column, text: str) -> float:
    if text.removesuffix(".0") != "10" and slug(text) in _FLAGS:
        return _FLAGS[slug(text)]
    raise ValueError("is not yes or no")


def _text(column: Column, text: str) -> str:
    if len(text) > 300 or re.search(r"[\x00-\x1f]", text.replace("\t", " ")):
        raise ValueError(
            "is too long, or holds a line break or a control character. Look for a quote left open"
        )
    if holds_password(text):
        raise ValueError("is never kept. Remove it")
    text = re.sub(r'^="([^"]*)"$', r"\1", text)  # how exports make Excel keep a cell as text
    return " ".join(re.sub(r"^'(?=[=+@-])", "", text).removesuffix(DATE_CELL).split())


_READERS: dict[Type, Callable[[Column, str], Any]] = {
    Type.CHOICE: _choice,
    Type.ZONE: _zone,
    Type.PTID: _ptid,
    Type.SEASON: _season,
    Type.FLAG: _flag,
    Type.TEXT: _text,
    Type.RESOURCE: _text,
}


def quoted(text: str) -> str:
    if holds_password(text):
        return "a password"
    printable = re.sub(r"[\x00-\x1f]", "·", text[:60])
    return f"'{printable}{'…' * (len(text) > 60)}'"


def _report(causes: dict[int, str], codes: Ints, rows: Ints, heading: str, faults: Faults) -> None:
    if causes:
        faulty = np.isin(codes, list(causes))
        faults.at(rows, faulty, heading, lambda n: causes[int(codes[n])])


def read_words(column: Column, cells: pa.Array, rows: Ints, heading: str, faults: Faults) -> Any:
    codes, texts = distinct(cells)
    values: list[Any] = []
    causes: dict[int, str] = {}
    may_be_a_dash = column.type not in (Type.TEXT, Type.RESOURCE) and not column.required
    for code, text in enumerate(texts):
        values.append(None)
        try:
            if error := error_in(text):
                causes[code] = error
            elif fold(text) and not (may_be_a_dash and is_blank(text)):
                values[-1] = _READERS[column.type](column, text)
            elif column.required and (cells.null_count or code < len(texts) - 1):
                causes[code] = BLANK
        except ValueError as error:
            causes[code] = f"{quoted(text)} {error}."
    _report(causes, codes, rows, heading, faults)
    if column.type is Type.RESOURCE:
        first: dict[str, str] = {}
        spelled = [name and first.setdefault(fold(name), name) for name in values]
        merged, names = pd.factorize(np.array(spelled, dtype=object))
        return pd.Categorical.from_codes(merged.astype(np.int32)[codes], pd.Index(names))
    if column.dtype == "int64":
        return np.array([value or 0 for value in values], dtype=np.int64)[codes]
    return np.array(values, dtype=column.dtype)[codes]


def _from_text(
    column: Column, cells: pa.Array, rows: Ints, heading: str, comma: bool, faults: Faults
) -> Floats:
    codes, texts = distinct(cells)
    numbers = np.full(len(texts), np.nan)
    causes: dict[int, str] = {}
    for code, text in enumerate(texts):
        number = read_number(text, comma)
        if number is not None:
            numbers[code] = number
            if text.endswith("%") and column.unit not in ("", "%"):
                causes[code] = f"{quoted(text)} is a percentage, and this is in {column.unit}."
        elif (error := error_in(text)) and not (column.gaps and text.startswith("#N/A")):
            causes[code] = error
        elif not (is_blank(text) or (column.gaps and is_status_word(text))):
            other = read_number(text, not comma) is not None
            style = f" in a file with decimal {'commas' if comma else 'points'}" if other else ""
            causes[code] = f"{quoted(text)} is not a number{style}."
        elif column.required and not column.gaps:
            causes[code] = f"{quoted(text)} is not a number." if text else BLANK
        elif text.strip("-–—") and (codes == code).any():
            faults.remark(
                f"{quoted(text)} was read as no value.", int(rows[codes == code][0]), heading
            )
    _report(causes, codes, rows, heading, faults)
    return numbers[codes]


def read_numbers(
    column: Column, cells: pa.Array, rows: Ints, heading: str, comma: bool, faults: Faults
) -> Floats:
    if cells.type != NUMBER:
        return _from_text(column, cells, rows, heading, comma, faults)
    numbers: Floats = cells.to_numpy(zero_copy_only=False)
    if not np.isfinite(numbers).all():
        faults.at(rows, np.isinf(numbers), heading, "it is not a finite number.")
        numbers = np.where(np.isinf(numbers), 0.0, numbers)
        if column.required and not column.gaps:
            faults.at(rows, np.isnan(numbers), heading, BLANK)
        elif np.isnan(numbers).sum() > cells.null_count:
            faults.remark("'NaN' was read as no value.", None, heading)
    return numbers


def check_limits(column: Column, numbers: Floats, rows: Ints, heading: str, faults: Faults) -> None:
    lowest = -1e15 if column.lowest is None else column.lowest
    highest = 1e15 if column.highest is None else column.highest
    for faulty, words in (
        (numbers < lowest, f"below {figure(lowest)}, the least"),
        (numbers > highest, f"above {figure(highest)}, the most"),
    ):
        hint = " Check the unit and the sign." if column.unit else ""
        ending = f" is {words} that {column.name} can be.{hint}"
        faults.at(rows, faulty, heading, lambda n, end=ending: f"{numbers[n]:g}{end}")  # type: ignore[misc]
    if column.type is Type.WHOLE:
        faults.at(rows, np.nan_to_num(numbers) % 1 != 0, heading, "it must be a whole number.")
