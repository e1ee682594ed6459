"""A capacity sale for a month and auction that already has one: another sale, or a correction?"""

from collections import defaultdict
from collections.abc import Mapping
from itertools import count
from typing import Any, Literal

import numpy as np

from shadowbook.model.errors import Problem, Refused
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.rows import Records, Rows
from shadowbook.model.words import figure, fold

SecondSale = Literal["add", "replace"] | None
Sale = dict[str, Any]
#: The strip and spot auctions are each held once, so a second figure for one is a correction.
_HELD_OFTEN = ("monthly", "bilateral")


def _unnamed(rows: Rows) -> dict[tuple[str, int, str], list[Sale]]:
    """The sales that have no date and no number, by resource, month and auction."""
    groups = defaultdict(list)
    for n, sale in enumerate(rows.records()):
        if sale["sold_on"] is None and sale["sale_number"] is None:
            groups[fold(sale["resource"]), sale["month"], sale["auction"]].append(sale | {"n": n})
    return groups


def _question(name: str, sale: Sale, earlier: Sale, other: str) -> Problem:
    month = Span.around(sale["month"], Grain.MONTH)
    cause = (
        f"{other}, row {earlier['row']}, already has a {sale['auction']} sale of "
        f"{figure(earlier['ucap_mw'])} MW by {earlier['resource']} for {month}. Is this one, of "
        f"{figure(sale['ucap_mw'])} MW, another sale or a correction? Give each a sold_on day or "
        "a sale_number, or answer with --second-sale add or --second-sale replace."
    )
    return Problem(name, cause, sale["row"], question="second_sale")


def told_apart(
    part: Rows, records: Records, name: str, files: Mapping[int, str], answer: SecondSale
) -> Rows:
    """The sales of the file `name`, numbered so that each adds to or replaces the right one.

    A file with an earlier one's name, or that repeats some of its sales, corrects it. Of any
    other, the user is asked.
    """
    held = _unnamed(records.rows("capacity_sales", None, None, part.table.values))
    numbers, groups = part["occurrence"].copy(), []
    reissued = {number for number, other in files.items() if other == name}
    for key, sales in _unnamed(part).items():
        left, new = list(held.get(key, ())), []
        for sale in sales:
            same = [
                s for s in left if (s["ucap_mw"], s["price"]) == (sale["ucap_mw"], sale["price"])
            ]
            if same:
                left.remove(same[0])
                numbers[sale["n"]] = same[0]["occurrence"]
                reissued.add(same[0]["file_id"])
            else:
                new.append(sale)
        groups.append((key, new, left))
    questions = []
    for key, new, left in groups:
        replaced = (
            [] if answer == "add" else sorted(left, key=lambda s: s["file_id"] not in reissued)
        )
        taken = {sale["occurrence"] for sale in held.get(key, ())}
        free = (float(number) for number in count() if number not in taken)
        for sale in new:
            earlier = replaced.pop(0) if replaced else None
            numbers[sale["n"]] = earlier["occurrence"] if earlier else next(free)
            is_open = answer is None and sale["auction"] in _HELD_OFTEN
            if earlier and is_open and earlier["file_id"] not in reissued:
                questions.append(_question(name, sale, earlier, files[earlier["file_id"]]))
    if questions:
        raise Refused(questions)
    return part.with_columns(occurrence=np.asarray(numbers, dtype=np.float64))
