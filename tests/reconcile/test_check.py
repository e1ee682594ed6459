"""The unit is owed $1,500 Day-Ahead in each of hours 9 and 10, and $400 in real time in hour 9."""

from datetime import date

import pytest

from shadowbook import ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.reconcile.drill import Place, level
from tests.support import write

NINE, TEN, DAY = "2025-06-02 09:00", "2025-06-02 10:00", "2025-06-02"
RIGHT = [f"Unit,da_energy,{NINE},1500", f"Unit,da_energy,{TEN},1500", f"Unit,rt_energy,{NINE},400"]


@pytest.fixture
def unit(scene):
    return scene().bid().schedule([9, 10], 50).run(9, 60).run(10, 50)


def bill(unit, *lines, version=1, more=""):
    text = f"version,resource,charge,period,amount{more}\n" + "".join(
        f"{version},{line}\n" for line in lines
    )
    unit.book.import_files(write(unit.folder / f"statement {version}.csv", text))
    return unit.book.check(DAY)


def differences(unit, period=DAY, *columns):
    table = unit.book.differences(period)[
        list(columns or ("charge", "period", "difference", "status"))
    ]
    return [tuple(row) for row in table.to_numpy()]


def test_a_right_invoice_is_clean(unit):
    check = bill(unit, *RIGHT[:2], f"Unit,Real-time energy,{NINE},400.01", f",Interest,{DAY},-7")
    assert check.is_clean
    assert (check.totals.checked, check.totals.as_billed, check.totals.billed) == (
        340_001,
        700,
        339_301,
    )
    assert differences(unit) == [("Interest", DAY, None, "as_billed")]


def test_each_status(unit):
    check = bill(
        unit.schedule([9, 10], 50, spin_mw=0),
        f"Unit,da_energy,{NINE},1499.98",
        RIGHT[2],
        f"Unit,da_spin,{NINE},5",
        f"Other,da_energy,{NINE},9",
        f"Unit,voltage_opportunity,{NINE},3",
    )
    assert differences(unit, DAY, "resource", "charge", "status") == [
        ("Other", "da_energy", "incomplete"),
        ("Unit", "da_energy", "differs"),
        ("Unit", "da_energy", "not_billed"),
        ("Unit", "da_spin", "not_expected"),
        ("Unit", "voltage_opportunity", "as_billed"),
    ]
    totals = check.totals
    assert (totals.underpaid, totals.overpaid, totals.not_computable) == (150_002, 500, 900)
    assert totals.shadow - totals.billed == totals.difference


def test_the_tolerance_is_the_users(unit):
    assert bill(
        unit.setting("match_tolerance", 1), *RIGHT[:2], f"Unit,rt_energy,{NINE},401"
    ).is_clean


def test_each_line_is_compared_at_its_own_grain(unit):
    bill(unit, f"Unit,da_energy,{DAY},2900", f",rt_energy,{NINE},400")
    assert differences(unit) == [("da_energy", DAY, 100, "differs")]


def test_one_label_may_stand_for_several_charges_with_the_sign_reversed(unit):
    unit.add("labels", label="701", charges="da_energy + rt_energy", reverse_sign="yes")
    assert bill(unit, f"Unit,701,{DAY},-3400").is_clean


def test_a_total_is_tied_to_its_detail_and_not_counted_twice(unit):
    check = bill(unit, *RIGHT, f"Unit,da_energy,{DAY},3000", f",rt_energy,{DAY},450")
    assert check.totals.billed == 345_000
    assert (check.tie_outs["billed"] - check.tie_outs["detail"]).tolist() == [0, 5000]
    assert differences(unit) == [("rt_energy", DAY, -50, "differs")]


def test_it_is_never_clean_while_something_is_missing(unit):
    assert bill(unit, *RIGHT).is_clean and "29 days" in unit.book.check("2025-06").gaps[0][1]
    assert not unit.book.check("2025-06").is_clean
    check = bill(unit.drop("realtime", (9, 5)), *RIGHT)
    assert not check.is_clean and "incomplete" in check.verdict
    assert (check.totals.checked, check.totals.not_computable) == (300_000, 40_000)


def test_a_monthly_line_over_days_with_no_data_is_not_called_a_difference(unit):
    bill(unit, "Unit,da_energy,2025-06,3000", "Unit,rt_energy,2025-06,9000")
    assert differences(unit, "2025-06", "charge", "status") == [("rt_energy", "incomplete")]
    assert "Check the month" in unit.book.check(DAY).gaps[0][1]


def test_with_no_statement_it_is_an_estimate(unit):
    check = unit.book.check(DAY)
    assert (check.is_clean, check.verdict) == (
        False,
        "No statement yet. Our estimate is $3,400.00.",
    )
    assert differences(unit) == []


def test_versions_and_recovery(unit):
    (finding,) = unit.book.review.findings(bill(unit, *RIGHT[1:], f"Unit,da_energy,{NINE},1377"))
    unit.book.review.track(finding, "disputed", "Sent")
    unit.book.import_files(
        write(unit.folder / "m.csv", f"resource,hour_beginning,injection_mwh\nUnit,{NINE},60\n")
    )
    assert [(f.state, f.note) for f in unit.book.review.findings(unit.book.check(DAY))] == [
        ("disputed", "Sent")
    ]
    check = bill(unit, f"Unit,da_energy,{DAY},3000", RIGHT[2], version=2)
    assert check.is_clean and not unit.book.check(DAY, 1.0).is_clean
    changes = unit.book.review.version_changes(Span.parse("2025-06"), 1.0, 2.0)
    assert changes[["charge", "change"]].to_numpy().tolist() == [["da_energy", 12_300]]
    (finding,) = unit.book.review.findings(bill(unit, *RIGHT, version=3))
    assert (finding.state, finding.cents, finding.note) == ("recovered", 12_300, "Sent")
    with pytest.raises(ShadowbookError, match=r"1\.0, 2\.0 and 3\.0"):
        unit.book.check(DAY, 4.0)


def test_quantity_and_price_split_the_difference(unit):
    bill(
        unit,
        f"Unit,da_energy,{NINE},1160,40,29",
        f"Unit,da_energy,{TEN},1450,50,29",
        RIGHT[2] + ",,",
        more=",mwh,price",
    )
    (quantity, first), (price, _) = differences(unit, DAY, "cause", "note")
    assert (quantity, price) == ("quantity", "price")
    assert "($300.00)" in first and "($40.00)" in first


def test_an_unexplained_line_says_what_would_explain_it(unit):
    bill(unit, f"Unit,da_energy,{NINE},1200", *RIGHT[1:])
    assert differences(unit, DAY, "cause", "note") == [
        ("unexplained", "it would take 40 MWh in place of 50, or $24.00 in place of $30.00")
    ]


def test_when_two_causes_fit_neither_is_named(unit):
    charged = f"Unit,undergeneration,{NINE},-160"  # 20 MW short at $12, once the floor has risen
    bill(unit.meter(9, 40), *RIGHT, charged)  # without the meter it is +400; with it, −400
    ((cause, note),) = [row for row in differences(unit, DAY, "cause", "note") if row[0]]
    assert cause == "unexplained" and "more than one cause" in note


def test_an_import_is_followed_down_to_the_input_that_changed(unit):
    text = f"Time Stamp,PTID,LBMP\n{NINE},61757,32\n"
    bill(unit, *RIGHT)
    number = unit.book.import_files(write(unit.folder / "damlbmp.csv", text)).number
    effect = unit.book.review.import_effect(number, Span.parse(DAY))
    assert effect.lines[["charge", "change"]].to_numpy().tolist() == [["da_energy", 10_000]]
    assert effect.inputs[["column", "before", "after", "file", "row"]].to_numpy().tolist() == [
        ["lbmp", 30, 32, "damlbmp.csv", 2]
    ]
    assert differences(unit, DAY, "cause") == [("earlier_version",)]


def test_drilling_goes_on_below_the_statements_grain(unit):
    check, place, titles = bill(unit, f",da_energy,{DAY},3000"), Place(), []
    while place.can_open:
        first = level(check, place).iloc[0]
        place = first["place"]
        titles.append((first["title"], first["shadow"]))
    assert titles == [
        ("Day-Ahead energy", 300_000),
        ("All resources", 300_000),
        ("Unit: Day-Ahead energy", 300_000),
        ("Mon 2 Jun 2025, 09:00 EDT", 150_000),
    ]


def test_deadlines(unit):
    review, month = unit.book.review, Span.parse("2025-06")
    review.set_month(month, invoiced_on=date(2025, 7, 31))
    state = review.month_state(month)
    assert (state.challenge_by, state.meter_by) == (date(2025, 12, 31), date(2025, 9, 24))
    assert (
        "(30 days left); meter data closed on 24 Sep 2025. These dates are reconstructed"
        in state.countdown(date(2025, 12, 1))
    )
    review.set_month(month, challenge_by=date(2026, 2, 1))
    assert review.month_state(month).challenge_by == date(2026, 2, 1)


def test_meter_checks(scene):
    unit = scene()
    for hour in range(24):
        unit.run(hour, 50 + hour).meter(
            hour, {3: 60, 5: 400, **dict.fromkeys(range(10, 17), 62)}.get(hour, 50 + hour)
        )
    found = unit.drop("meter", (20, ""), (21, "")).book.review.meter_anomalies(
        Span.parse(DAY), ["Unit"]
    )
    assert [(a.kind, (a.start - unit.start) // 3600, a.periods) for a in found] == [
        ("Missing", 20, 2),
        ("Impossible", 5, 1),
        ("Stuck", 10, 7),
        ("Differs from telemetry", 3, 1),
    ]


def test_hours_with_neither_data_nor_prices_are_not_zero(scene):
    unit = scene("wind").run(range(12), 50)
    afternoon = [(hour, minute) for hour in range(12, 24) for minute in range(5, 61, 5)]
    for name in ("dispatch", "realtime", "rtasp"):
        unit.drop(name, *afternoon)
    check = bill(unit, f"Unit,rt_energy,{DAY},48000")
    assert ("rt_energy", "incomplete") in differences(unit, DAY, "charge", "status")
    assert "12 hours" in check.gaps[0][1] and not check.totals.difference


@pytest.mark.parametrize(("amount", "status"), [(90_000, "incomplete"), (2_900, "differs")])
def test_a_monthly_day_ahead_line_over_days_with_no_data(unit, amount, status):
    bill(unit, f"Unit,da_energy,2025-06,{amount}", "Unit,rt_energy,2025-06,400")
    assert differences(unit, "2025-06", "charge", "status") == [("da_energy", status)]


def test_a_line_for_all_resources_needs_them_all(unit):
    unit.add("resources", resource="Silent", type="generator", ptid=61757)
    bill(unit, f",da_energy,{DAY},9000", f",rt_energy,{DAY},400")
    assert differences(unit, DAY, "status", "note") == [
        ("incomplete", "The book has no data for Silent on 1 day.")
    ]


def test_with_no_schedules_file_the_lines_are_incomplete(unit):
    bill(unit.drop("schedules"), *RIGHT)
    found = differences(unit, DAY, "status", "note")
    assert len(found) >= 3 and all(s == "incomplete" and "schedule" in note for s, note in found)


def test_a_mismatch_on_an_assumption_is_incomplete_and_says_what_to_supply(unit):
    unit.dispatch(10, regulation_mw=5, movement_mw=0)
    check = bill(unit, *RIGHT, f"Unit,regulation_performance,{TEN},-9")
    (line,) = check.rows[check.rows["charge"] == "regulation_performance"].itertuples()
    assert line.status == "incomplete" and "K is 1" in line.note
    assert "It cannot be compared without" in line.note and "telemetry" in line.note


def test_the_verdict_points_to_labels_with_no_map(unit):
    assert "Map its labels first" in bill(unit, f"Unit,Code 204,{DAY},3000", RIGHT[2]).verdict


def test_a_label_respelled_supersedes_itself(unit):
    bill(unit, f"Unit,da_energy,{DAY},2900", RIGHT[2])
    assert bill(unit, f"Unit,DA Energy,{DAY},3000", RIGHT[2]).is_clean


def test_the_quantity_counts_hours_whose_price_is_zero(unit):
    unit.schedule([9, 10], 50, spin_mw=10).dispatch([9, 10], spin_mw=10).da_ancillary(9, spin=0)
    bill(unit, *(f"{line},," for line in RIGHT), f"Unit,da_spin,{DAY},70,20,3.5", more=",mwh,price")
    assert differences(unit, DAY, "charge", "cause") == [("da_spin", "price")]


def test_the_statements_own_quantity_outweighs_a_lone_shift(unit):
    unit.schedule(10, 40).run(10, 40)
    bill(unit, f"{RIGHT[0]},,", f"{RIGHT[1]},50,30", f"{RIGHT[2]},,", more=",mwh,price")
    assert differences(unit, DAY, "cause") == [("quantity",)]


def test_capacity_sold_by_an_unknown_resource_is_a_gap(scene):
    sale = {"month": "2025-06", "auction": "strip", "ucap_mw": 10, "price": 4}
    check = scene().add("sales", resource="Stranger", **sale).book.check("2025-06")
    assert "Stranger has data, but is in no resources file." in dict(check.gaps).values()


def findings(unit):
    return [(f.state, f.cents) for f in unit.book.review.findings(unit.book.check(DAY))]


def test_an_extra_line_folded_into_a_daily_one_is_not_recovered(unit):
    bill(unit, *RIGHT, f"Unit,da_energy,{DAY} 15:00,500")
    bill(unit, f"Unit,da_energy,{DAY},3500", RIGHT[2], version=2)
    assert findings(unit) == [("open", -50_000)]
    bill(unit, f"Unit,da_energy,{DAY},3000", RIGHT[2], version=3)
    assert {state for state, _ in findings(unit)} == {"recovered"}


def test_an_accepted_line_opens_again_when_its_difference_changes(unit):
    (finding,) = unit.book.review.findings(bill(unit, f"Unit,da_energy,{NINE},1499", *RIGHT[1:]))
    unit.book.review.track(finding, "accepted", "Only a dollar")
    assert findings(unit) == [("accepted", 100)]
    bill(unit, f"Unit,da_energy,{NINE},599", *RIGHT[1:], version=2)
    assert findings(unit) == [("open", 90_100)]


def test_unexplained_lines_do_not_cancel_out(unit):
    bill(unit, f"Unit,da_energy,{NINE},1000", f"Unit,da_energy,{TEN},2000", RIGHT[2])
    assert sorted(findings(unit)) == [("open", -50_000), ("open", 50_000)]


def test_a_line_that_a_superseded_file_would_not_have_paid(unit):
    bill(unit, *RIGHT)
    text = f"resource,hour_beginning,energy_mw,spin_mw\nUnit,{NINE},50,10\n"
    unit.book.import_files(write(unit.folder / "award.csv", text))
    found = differences(unit, DAY, "charge", "status", "cause")
    assert ("da_spin", "not_billed", "earlier_version") in found


@pytest.mark.parametrize("as_json", [False, True])
def test_a_corrected_meter_file_is_a_cause_whatever_else_it_holds(unit, as_json):
    unit.meter(9, 60).add("resources", resource="Other", type="load", ptid=61752)
    bill(unit.add("meter", resource="Other", hour_beginning=NINE, injection_mwh=5), *RIGHT)
    unit.book.import_files(
        write(unit.folder / "m.csv", f"resource,hour_beginning,injection_mwh\nUnit,{NINE},57\n")
    )
    bill(unit, *RIGHT[:2], f"Unit,rt_energy,{NINE},280", version=2)
    text = f"resource,hour_beginning,injection_mwh\nUnit,{NINE},58\nOther,{NINE},5\n"
    if as_json:
        entry = f'"genPtid": 61757, "dateHour": "{unit.at(9)}", "meterInjectionEnergyMwh": 58'
        text = f'{{"generators": [{{{entry}}}]}}'
    (file,) = unit.book.import_files(write(unit.folder / "again.txt", text)).files
    assert (file.added, file.changed) == (0, 1)
    assert ("Unit", "earlier_version") in differences(unit, DAY, "resource", "cause")


def test_a_day_with_no_lines_has_an_empty_drill_down(unit):
    bill(unit, *RIGHT)
    assert len(level(unit.book.check("2025-06-20"), Place())) == 0


def test_labels_are_summed_over_each_months_latest_version(unit):
    assert unit.book.data.statement_labels().empty
    bill(unit, f"Unit,Old name,{DAY},5", f"Unit,Fee,{DAY},7")
    bill(unit, f"Unit,Fee,{DAY},8", version=2)
    found = unit.book.data.statement_labels()[["label", "lines", "dollars"]]
    assert found.to_numpy().tolist() == [["Fee", 1, 8], ["Old name", 0, 0]]
