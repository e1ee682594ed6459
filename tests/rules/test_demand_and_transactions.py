import pytest


def der(scene):
    unit = scene("der_aggregation").run(9, 20, 15, reduction_mw=12)
    return unit.add("monthly_figures", month="2025-06", net_benefit_threshold=35)


def test_a_der_reduction_fills_the_room_under_its_schedule(scene):
    assert der(scene).lines("demand_reduction") == {9: (23 - 15) * 40}
    assert der(scene).event("large_pickup", 9, 10).lines("demand_reduction") == {9: 12 * 40}


def test_below_the_threshold_it_is_paid_only_for_reliability(scene):
    unit = der(scene).rt(9, lbmp=34)
    assert unit.lines("demand_reduction") == {}
    assert unit.event("out_of_merit", 9, 10).lines("demand_reduction") == {9: 8 * 34}


def test_the_threshold_is_asked_for(scene):
    assert (
        "net_benefit_threshold"
        in der(scene).drop("monthly_figures").explain("demand_reduction", 9).note
    )


@pytest.mark.parametrize(
    ("own_lse", "energy", "imbalance"), [("no", {}, -2 * 10), ("yes", {9: 300}, -10 * 40)]
)
def test_day_ahead_demand_reduction(scene, own_lse, energy, imbalance):
    unit = scene("demand_reduction", own_lse=own_lse).schedule(9, 10).meter(9, 8)
    assert unit.lines("demand_incentive") == {9: 8 * 30}
    assert unit.lines("da_energy") == energy
    assert unit.lines("demand_imbalance") == {9: imbalance}


def test_the_incentive_stops_at_the_schedule(scene):
    unit = scene("demand_reduction").schedule(9, 10).meter(9, 14)
    assert (unit.lines("demand_incentive"), unit.lines("demand_imbalance")) == ({9: 300}, {})


def test_an_scr_test_is_paid_for_its_own_hours_with_no_guarantee(scene):
    unit = scene("scr").bid(price_1=500).meter(range(13, 19), 2)
    unit.add("capacity_calls", call="scr_test", start=unit.at(14), end=unit.at(15))
    assert (unit.lines("scr_energy"), unit.paid("scr_bpcg")) == ({14: 80}, 0)


def test_an_aggregation_that_withdraws_out_of_merit_pays_for_what_it_took(scene):
    unit = scene("der_aggregation", lower_limit_mw=-20).run(9, -20, -10)
    assert unit.event("out_of_merit", 9, 10).lines("rt_energy") == {9: -400}


def test_a_profitable_hour_below_the_threshold_still_offsets_a_loss(scene):
    unit = der(scene).bid().schedule([9, 10], 10).da(9, lbmp=100).da(10, lbmp=5).rt(9, lbmp=34)
    assert unit.paid("da_bpcg") == 0


def test_an_scr_scheduled_day_ahead_settles_that_part_as_a_supplier(scene):
    unit = scene("scr").schedule(13, 2).meter(13, 5).event("scr_call", 13, 17)
    assert (unit.lines("da_energy"), unit.lines("scr_energy")) == ({13: 60}, {13: 3 * 40})


@pytest.mark.parametrize(
    ("type", "posted", "amount"),
    [("import", -7, -210), ("import", 7, 0), ("export", 7, -210), ("export", -7, 0)],
)
def test_a_failed_transaction_pays_the_congestion_it_caused(scene, type, posted, amount):
    unit = scene(type).run(9, 20).rt(9, congestion=posted).event("failed_checkout", 9, 10, mw=50)
    assert unit.lines("failed_transaction").get(9, 0) == amount


@pytest.mark.parametrize(("lbmp", "taken", "amount"), [(40, 12, -200), (90, 12, -270), (90, 8, 0)])
def test_oatt_imbalance(scene, lbmp, taken, amount):
    unit = (
        scene("load", oatt_only="yes")
        .schedule(9, 10, bilateral_mw=10)
        .run(9, 10, taken)
        .rt(9, lbmp=lbmp)
    )
    assert unit.lines("oatt_imbalance").get(9, 0) == amount
    assert unit.lines("rt_energy") == {}


def test_an_event_gives_a_day_with_no_rows_its_lines(scene):
    failed = (
        scene("import")
        .drop("dispatch")
        .rt(9, congestion=-10)
        .event("failed_checkout", 9, 10, mw=50)
    )
    assert failed.lines("failed_transaction") == {9: -500}
    called = scene("scr").drop("dispatch").event("scr_call", 13, 17)
    assert called.lines("scr_energy") == dict.fromkeys(range(13, 17))


def test_a_demand_side_ancillary_resource_is_not_paid_for_energy(scene):
    assert scene("demand_ancillary").run(9, 10).lines("rt_energy") == {}


def test_a_provider_that_is_its_own_lse_pays_the_zonal_price(scene):
    unit = (
        scene("demand_reduction", own_lse="yes", ptid=24000, zone="F").schedule(9, 10).meter(9, 8)
    )
    unit.add("damlbmp", hour_beginning=unit.at(9), ptid=24000, lbmp=30)
    for minute in range(5, 61, 5):
        unit.add("realtime", interval_ending=unit.at(9, minute), ptid=24000, lbmp=70)
    assert unit.lines("demand_imbalance") == {9: -(2 * 70 + 8 * 40)}


def called(scene):
    unit = scene("scr").drop("dispatch").bid(price_1=500).event("scr_call", 13, 17)
    for hour in range(13, 17):
        row = {"hour_beginning": unit.at(hour), "metered_load_mw": 1, "called_reduction_mw": 2}
        unit.add("site_loads", resource="Unit", **row)
    return unit


def test_an_scrs_called_reduction_feeds_its_energy_lines(scene):
    assert called(scene).lines("scr_energy") == dict.fromkeys(range(13, 17), 2 * 40)
    assert called(scene).paid("scr_bpcg") == 8 * 460


@pytest.mark.parametrize(("sent", "mwh"), [("2025-08-16", 8), ("2025-08-17", 0)])
def test_an_scr_is_not_paid_for_data_sent_after_75_days(scene, sent, mwh):
    unit = called(scene).add(
        "scr_reports", resource="Unit", called_on=scene().day, reported_on=sent
    )
    assert (sum(unit.lines("scr_energy").values()), unit.paid("scr_bpcg")) == (mwh * 40, mwh * 460)
