"""A second process helps with a long month, and the month is the same without it."""

import os
import sys
from contextlib import nullcontext

import pytest

from shadowbook.model.market_time import Span
from shadowbook.settlement import ledger, second_core
from shadowbook.settlement.second_core import SecondCore

JUNE, NAMES = Span.parse("2025-06"), ["A", "B", "C", "D"]


@pytest.fixture
def fleet(scene, monkeypatch):
    """Help is called for at once, and waited for, so that the test does not turn on timing."""
    unit, start, here = scene(), SecondCore.start, []
    for n, name in enumerate(NAMES, 1):
        unit.add("resources", resource=name, type="virtual_supply", ptid=61757)
        unit.add("schedules", resource=name, hour_beginning=unit.at(9), energy_mw=n)

    def start_and_wait(helper, names, **task):
        start(helper, names, **task)
        if helper._running:
            helper._running[1].join()

    settle = ledger.settle
    monkeypatch.setattr(ledger, "settle", lambda facts: here.append(facts) or settle(facts))
    monkeypatch.setattr(ledger, "WORTH_HELP_SECONDS", -1)
    monkeypatch.setattr(SecondCore, "start", start_and_wait)

    def settled_here(ahead=False):
        book = unit.book
        with book.lines.settling_ahead(JUNE) if ahead else nullcontext():
            lines = book.file.ledger.lines(JUNE)
        paid = lines[lines["charge"] == "da_energy"]
        assert paid["cents"].tolist() == [3000, 6000, 9000, 12000]
        return len(here)

    return settled_here


@pytest.mark.skipif((os.cpu_count() or 1) < 2, reason="there is one core")
def test_the_helper_settles_the_rest(fleet):
    assert fleet() == 1


@pytest.mark.skipif((os.cpu_count() or 1) < 2, reason="there is one core")
@pytest.mark.parametrize(("least", "settled_here"), [(5, 0), (6, 1)])
def test_it_starts_ahead_only_on_a_large_month(fleet, monkeypatch, least, settled_here):
    monkeypatch.setattr(ledger, "WORTH_HELP_RESOURCES", least)
    assert fleet(ahead=True) == settled_here


@pytest.mark.parametrize(
    "command",
    [None, ["no such program"], [sys.executable, "-c", "print('Welcome to something else')"]],
)
def test_without_a_helper_that_works_one_core_settles_them_all(fleet, monkeypatch, command):
    monkeypatch.setattr(second_core, "_command", lambda: command)
    assert fleet() == 5


def test_a_helper_that_sees_another_revision_of_the_book_delivers_nothing(fleet, monkeypatch):
    start = SecondCore.start
    monkeypatch.setattr(
        SecondCore,
        "start",
        lambda self, names, **task: start(self, names, **task | {"revision": ""}),
    )
    assert fleet() == 5
