"""The second week pays $8,960. On 9 June, North has $1,090 and $70, and South $109."""

import pytest

from tests.reconcile.invoices.fleet import JUNE, bill, differences, weeks
from tests.support import write


@pytest.mark.parametrize(
    ("short", "cause", "part"),
    [
        (1_269, "unexplained", "to Mon 9 Jun 2025, as if that were left out"),
        (1_160, "unexplained", "to North, Mon 9 Jun 2025, as if that were left out"),
        (1_090, "unexplained", "to North, Mon 9 Jun 2025, 09:00 EDT, as if that were left out"),
        (770, "unexplained", "to South, as if that were left out"),
        (-1_269, "unexplained", "to Mon 9 Jun 2025, as if that were billed twice"),
        (2_180, "sign", "North, Mon 9 Jun 2025, 09:00 EDT, as if that were billed with its sign"),
    ],
)
def test_the_one_part_that_explains_a_week_is_named(book, short, cause, part):
    ((found, note),) = differences(bill(book, *weeks(0, short)), JUNE, "cause", "note")
    assert found == cause and part in note


@pytest.mark.parametrize("short", [70, 333])
def test_nothing_is_named_when_many_parts_would_do_or_none(book, short):
    ((cause, note),) = differences(bill(book, *weeks(0, short)), JUNE, "cause", "note")
    assert cause == "unexplained" and "narrows" not in note


def test_a_known_cause_on_one_day_of_a_week(scene):
    unit = scene(days=2).bid().run([9, 33], 50).meter(9, 45).meter(33, 42)
    # At $40: 50 MWh of telemetry on the first day, and the meter's 42 on the second.
    text = "charge,period,period_end,amount\nrt_energy,2025-06-02,2025-06-03,3680\n"
    unit.book.import_files(write(unit.folder / "week.csv", text))
    table = unit.book.differences("2025-06-02/2025-06-03")
    ((cause, note),) = table[table["charge"] == "rt_energy"][["cause", "note"]].to_numpy()
    assert cause == "meter_not_applied" and "Mon 2 Jun 2025, 09:00 EDT" in note
