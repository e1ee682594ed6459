"""ASM 3.4, 3.5.1 and 7.3. Voltage support is $30,000 a month, and black start $1,000."""

import pytest

from tests.rules.test_services import held, supporting


@pytest.mark.parametrize(
    ("asked", "given", "forfeit"),
    [(40, 45, 0), (40, 38, 0), (40, 37, -30_000), (-10, -15, 0), (-10, 15, -30_000)],
)
def test_after_a_contingency_only_too_little_is_a_failure(scene, asked, given, forfeit):
    unit = held(
        supporting(scene()), "2025-06-10", "contingency", requested_mvar=asked, actual_mvar=given
    )
    assert unit.paid("voltage_forfeit") == forfeit


def test_a_failed_annual_test_puts_the_payment_in_doubt_until_one_is_passed(scene):
    unit = held(supporting(scene()), "2025-04-10", "reactive_capability", result="fail")
    assert "test of 2025-04-10 failed" in unit.explain("voltage_support").note
    held(unit, "2025-05-10", "reactive_capability", actual_mvar=100)
    assert (unit.paid("voltage_support"), unit.explain("voltage_support").note) == (30_000, "")


def test_a_later_capability_answers_a_failed_annual_test(scene):
    unit = held(supporting(scene()), "2025-04-10", "reactive_capability", actual_mvar=60)
    supporting(unit, month="2025-05", lagging_mvar=60)
    assert (unit.paid("voltage_support"), unit.explain("voltage_support").note) == (20_000, "")


def test_a_replacement_cost_that_is_not_given_is_not_known_to_be_zero(scene):
    unit = held(supporting(scene()), "2025-06-10", "steady_state", result="fail")
    assert "no replacement cost" in unit.explain("voltage_forfeit").note


def black_starting(scene):
    return scene().add("black_start", resource="Unit", month="2022-05", annual_payment=12_000)


def test_a_forfeit_needs_the_last_test_that_was_passed(scene):
    unit = held(black_starting(scene), "2025-06-10", "black_start", result="fail")
    assert unit.paid("black_start_forfeit") is None
    assert "that it passed" in unit.explain("black_start_forfeit").note


def test_with_no_test_on_file_the_payment_is_not_certain(scene):
    assert "no black start test" in black_starting(scene).explain("black_start").note


@pytest.mark.parametrize("charge", ["voltage_forfeit", "black_start_forfeit"])
def test_a_billed_forfeit_is_not_disputed_while_its_test_is_not_on_file(scene, charge):
    unit = supporting(black_starting(scene))
    unit.add("statement", resource="Unit", charge=charge, period="2025-06", amount=-30_000)
    found = unit.book.differences("2025-06").query("charge == @charge")
    assert found["status"].tolist() == ["incomplete"]
