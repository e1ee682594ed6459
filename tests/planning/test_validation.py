"""Each rule passes a sound bid, and catches a broken one, in the users' own files."""

from datetime import datetime

import pytest

from shadowbook.model.errors import Refused
from shadowbook.model.parameters import Settings
from shadowbook.planning.validation.bid_files import validate_files
from shadowbook.planning.validation.rule import all_bid_rules
from tests.checkout import ROOT
from tests.support import write, write_rows

HOUR = "2025-06-02 10:00"
SOUND = {
    "resource": "Unit",
    "market": "DA",
    "hour_beginning": HOUR,
    "mode": "iso_flexible",
    "uol_normal_mw": 100,
    "uol_emergency_mw": 105,
    "min_gen_mw": 40,
    "min_gen_cost": 1200,
    "startup_cost": 900,
    "mw_1": 70,
    "price_1": 25,
    "mw_2": 105,
    "price_2": 31,
    "normal_rate": 2,
    "emergency_rate": 3,
}
FREE = {"min_gen_mw": 0, "min_gen_cost": 0, "startup_cost": 0}
STORE = {**FREE, "lower_limit_mw": -100}
DEMAND = {**FREE, "price_1": 80, "price_2": 90}
REGULATING = {"regulation_mw": 10, "regulation_price": 4}
ELEVEN = {f"mw_{n}": 50 + 5 * n for n in range(1, 12)} | {f"price_{n}": n for n in range(1, 12)}
WIND, STORAGE = {"type": "wind"}, {"type": "storage", "storage_mwh": 200, "efficiency": 0.8}
SITE = {**STORAGE, "site": "Yard", "site_injection_mw": 60, "site_withdrawal_mw": 50}
FIXED = {**STORE, "mode": "self_fixed"}
OWN = {"mode": "self_fixed", "startup_cost": ""}
QUARTERS = {**OWN, "market": "RT", "self_commit_mw": 50} | {
    f"self_commit_{m}_mw": 60 for m in (15, 30, 45)
}
E, W = "error", "warning"

#: The rule, its severity, how the bid differs from the sound one, and how the resource does.
BROKEN = [
    ("step_count", E, {**ELEVEN, "mw_12": 106, "price_12": 12}, {}),
    ("step_pairs", E, {"price_2": ""}, {}),
    ("step_pairs", E, {"price_3": 40}, {}),
    ("rising_mw", E, {"mw_1": 105}, {}),
    ("rising_mw", E, {"mw_4": 90, "price_4": 50}, {}),
    ("rising_prices", E, {"price_2": 24.99}, {}),
    ("rising_prices", E, {"price_2": 25}, {}),
    ("curve_range", W, {"mw_2": 90}, {}),
    ("curve_range", W, dict.fromkeys(("mw_1", "mw_2", "price_1", "price_2"), ""), {}),
    ("price_cap", E, {"price_1": -1000.01}, {}),
    ("price_cap", E, {"price_2": 1000.01, "verified_cost": "no"}, {}),
    ("price_cap", E, {"price_2": 2000.01, "verified_cost": "yes"}, {}),
    ("price_cap", E, {"price_2": 2000.01}, {}),
    ("price_cap", W, {"price_2": 1500}, {}),
    ("price_cap", W, {"min_gen_cost": 40_001}, {}),
    ("negative_cost", W, {"startup_cost": -1}, {}),
    ("operating_limits", E, {"lower_limit_mw": 101}, {}),
    ("operating_limits", E, {"uol_normal_mw": -5, "min_gen_mw": -9}, {"type": "run_of_river"}),
    ("operating_limits", W, {}, {"uol_mw": 99}),
    ("minimum_generation", E, {"min_gen_mw": 100.1}, {}),
    ("minimum_generation", W, {"startup_cost": ""}, {}),
    ("emergency_limit", E, {"uol_emergency_mw": 99.9}, {}),
    ("emergency_limit", E, {"uol_emergency_mw": ""}, {}),
    ("response_rates", E, {"normal_rate": 0.99}, {}),
    ("response_rates", E, {"emergency_rate": 1.9}, {}),
    ("response_rates", E, {"emergency_rate": ""}, {}),
    ("self_schedule", W, {**OWN, "self_commit_mw": 101}, {}),
    ("self_schedule", W, {"self_commit_mw": 50}, {}),
    ("availability_bid", E, {"reserve30_price": 1}, {"spin_eligible": "yes"}),
    ("availability_bid", W, {"spin_price": 1}, {"spin_eligible": "no"}),
    ("service_eligibility", E, {"mode": "iso_fixed", "spin_price": 1}, {}),
    ("service_eligibility", E, {**OWN, **REGULATING}, {}),
    ("service_eligibility", E, {"spin_price": 1}, {"type": "import"}),
    ("service_eligibility", W, {**STORE, "spin_price": 1}, {"type": "limited_storage"}),
    ("regulation_offer", E, {**REGULATING, "regulation_price": ""}, {}),
    ("regulation_offer", E, {**REGULATING, "regulation_mw": 61, "regulation_rate": 20}, {}),
    ("regulation_offer", E, {**REGULATING, "regulation_mw": 4, "regulation_rate": 0.9}, {}),
    ("regulation_offer", W, {**REGULATING, "regulation_rate": 1.9}, {}),
    ("real_time_reserves", W, {"market": "RT", "spin_price": 2}, {}),
    ("known_resource", W, {"resource": "Unti"}, {}),
    ("bid_mode", E, {**DEMAND, "mode": "iso_fixed"}, {"type": "demand_ancillary"}),
    ("bid_mode", E, {**DEMAND, **OWN}, {"type": "demand_reduction"}),
    ("bid_mode", E, {**DEMAND, "market": "RT"}, {"type": "demand_reduction"}),
    ("bid_mode", E, {"market": "RT"}, {"type": "virtual_supply"}),
    ("bid_mode", W, {"market": "RT", "mode": "iso_fixed"}, {}),
    ("bid_mode", W, STORE, {"type": "der_aggregation"}),
    ("wind_and_solar", E, {**FREE, "mode": "self_flexible"}, WIND),
    ("wind_and_solar", E, {**FREE, "min_gen_mw": 1}, WIND),
    ("wind_and_solar", E, {**FREE, "startup_cost": 1}, {"type": "solar"}),
    ("demand_floor", W, {**DEMAND, "price_1": 74.99}, {"type": "demand_reduction"}),
    (
        "demand_commitment",
        E,
        {**DEMAND, "spin_price": 1, "startup_cost": 5},
        {"type": "demand_ancillary"},
    ),
    ("withdrawal_limit", E, {**STORE, "lower_limit_mw": ""}, STORAGE),
    ("withdrawal_limit", W, {**STORE, "lower_limit_mw": 20}, STORAGE),
    ("withdrawal_limit", W, STORE, {**STORAGE, "lower_limit_mw": -80}),
    (
        "storage_limits",
        E,
        {**STORE, "beginning_mwh": 201, "energy_management": "iso_managed"},
        STORAGE,
    ),
    (
        "storage_limits",
        E,
        {
            **STORE,
            "lower_storage_mwh": 90,
            "upper_storage_mwh": 80,
            "energy_management": "iso_managed",
        },
        STORAGE,
    ),
    ("storage_limits", W, {**STORE, "upper_storage_mwh": 201}, STORAGE),
    ("energy_level", W, {**FIXED, "self_commit_mw": 31, "beginning_mwh": 30}, STORAGE),
    ("energy_level", W, {**FIXED, "self_commit_mw": -51, "beginning_mwh": 160}, STORAGE),
    ("co_located", E, STORE, {**SITE, "site_withdrawal_mw": ""}),
    ("co_located", E, {**FIXED, "self_commit_mw": 61}, SITE),
    ("co_located", E, {**FIXED, "self_commit_mw": -51}, SITE),
    ("energy_level", W, {**STORE, "beginning_mwh": 99}, STORAGE),
    (
        "energy_level",
        W,
        {**STORE, "mode": "self_flexible", "self_commit_mw": 0, "beginning_mwh": 0},
        STORAGE,
    ),
    ("co_located", E, {**FIXED, "self_commit_mw": 31, "csr_injection_mw": 30}, SITE),
    ("stated_minimum", E, {"min_gen_cost": ""}, {}),
    ("field_widths", E, {"startup_cost": 1_000_000}, {}),
    ("field_widths", E, {"fuel_price": 100}, {}),
    ("required_fields", E, {**REGULATING, "movement_price": ""}, {}),
    ("required_fields", W, {**STORE, "energy_management": ""}, STORAGE),
    ("barred_fields", W, {"mode": "self_flexible"}, {}),
    ("barred_fields", W, {**STORE, "startup_cost": 5}, STORAGE),
    ("barred_fields", E, {**FREE, "host_load_mw": 30}, {}),
    ("barred_fields", W, {"market": "RT", "expiration": HOUR}, {}),
    ("emergency_range", W, {"mw_2": 100}, {}),
    ("emergency_range", W, {"min_gen_mw": 100}, {}),
    ("fuel_information", E, {"fuel_price": -1}, {}),
    ("fuel_information", E, {"price_2": 1500, "verified_cost": "yes", "fuel_type": ""}, {}),
    ("opportunity_costs", E, {"opportunity_1": 6, "opportunity_2": 5.99}, {}),
    ("quarter_hours", E, {**QUARTERS, "market": "DA"}, {}),
    ("quarter_hours", E, {**QUARTERS, "self_commit_45_mw": ""}, {}),
    ("quarter_hours", W, {**QUARTERS, "self_commit_45_mw": 91}, {}),
]
ACCEPTED = [
    (QUARTERS | {"self_commit_45_mw": 90}, {}),
    ({"opportunity_1": 6, "opportunity_2": 6, "fuel_price": 99.9999}, {}),
    ({"price_2": 1500, "verified_cost": "yes", "fuel_type": 12, "fuel_price": ""}, {}),
    ({**STORE, "beginning_mwh": 100}, STORAGE),
    ({**STORE, "beginning_mwh": 0, "energy_management": "iso_managed"}, STORAGE),
    ({}, {}),
    (ELEVEN | {"mw_12": "", "price_12": ""}, {}),
    ({"mw_1": 40}, {}),
    ({"mw_1": 10}, {}),
    ({"mw_1": "", "mw_2": "", "price_2": ""}, {}),
    ({"price_1": -1000, "price_2": 1000, "normal_rate": 1, "emergency_rate": 1}, {}),
    ({"price_2": 2000, "verified_cost": "yes"}, {}),
    ({"uol_normal_mw": 0, "min_gen_mw": -310, "min_gen_cost": -930, "mw_1": -310}, {}),
    ({"spin_price": 0}, {"spin_eligible": "yes"}),
    ({"mode": "iso_fixed"}, {"spin_eligible": "yes"}),
    ({"market": "RT", "spin_price": 0}, {}),
    ({"market": "reference", "price_2": 20, "uol_emergency_mw": ""}, {}),
    ({**FIXED, "self_commit_mw": -50, "beginning_mwh": 160}, SITE),
    (FREE, WIND),
    (
        {
            **dict.fromkeys([*FREE, "mw_1", "mw_2", "price_1", "price_2", "uol_emergency_mw"], ""),
            "regulation_mw": 100,
            "regulation_price": 6,
            "regulation_rate": 20,
        },
        {"type": "limited_storage"},
    ),
]


@pytest.fixture
def check(tmp_path):
    def run(*bids, resource=None, settings=None, sent=None, **files):
        write_rows(tmp_path / "bids.csv", [SOUND | bid for bid in bids])
        if resource is not None:
            unit = {"resource": "Unit", "type": "generator", "ptid": 61757} | resource
            write_rows(tmp_path / "resources.csv", [unit])
        for name, text in files.items():
            write(tmp_path / f"{name}.csv", text)
        at = sent and int(datetime.fromisoformat(sent).timestamp())
        return validate_files([tmp_path], settings=settings, sent_at=at)[0]

    return run


def verdicts(found):
    return [(message.rule, message.severity) for message in found.messages]


@pytest.mark.parametrize(("rule", "severity", "bid", "resource"), BROKEN)
def test_a_broken_bid_is_caught_by_its_rule_alone(check, rule, severity, bid, resource):
    found = check(bid, resource=resource)
    assert verdicts(found) == [(rule, severity)]
    message, declared = found.messages[0], all_bid_rules()[rule]
    assert message.text.endswith(f"({declared.title}: {declared.citation})")
    assert (message.file, message.row) == ("bids.csv", 2)


@pytest.mark.parametrize(("bid", "resource"), ACCEPTED)
def test_a_bid_at_the_edge_of_a_rule_is_accepted(check, bid, resource):
    assert check(bid, resource=resource).messages == []


def test_every_rule_has_a_broken_bid_here():
    below = {"deadline", "real_time_increase", "energy_management", "capacity_obligation"}
    below |= {"real_time_mode", "same_site_limits"}
    assert {case[0] for case in BROKEN} | below == set(all_bid_rules())


def test_a_rule_that_lacks_its_inputs_is_reported_once(check):
    bare = {"normal_rate": "", "emergency_rate": ""}
    found = check(*({**bare, "hour_beginning": f"2025-06-02 {h}:00"} for h in range(10, 15)))
    rules = [message.rule for message in found.unchecked]
    assert found.messages == []
    assert len(rules) == len(set(rules))
    assert {"response_rates", "wind_and_solar", "capacity_obligation", "deadline"} <= set(rules)
    assert found.unchecked[rules.index("response_rates")].text.startswith("Not checked for 5 bids")


def test_a_file_with_no_emergency_column_is_not_rejected_for_it(tmp_path):
    bid = {name: value for name, value in SOUND.items() if name != "uol_emergency_mw"}
    write_rows(tmp_path / "short.csv", [bid])
    write_rows(tmp_path / "whole.csv", [SOUND | {"resource": "Other"}])
    found, _ = validate_files([tmp_path])
    assert found.messages == []
    assert "emergency_limit" in [message.rule for message in found.unchecked]


def test_two_files_that_bid_for_one_hour_are_pointed_out(tmp_path):
    for name, resource in (("a", "Unit"), ("b", "Other"), ("c", "unit")):
        write_rows(tmp_path / f"{name}.csv", [SOUND | {"resource": resource}])
    (remark,) = validate_files([tmp_path])[1]
    assert str(remark).startswith("c.csv") and "a.csv does too" in str(remark)


def test_the_monthly_floor_binds_where_it_is_on_file(check):
    figures = "month,net_benefit_threshold\n2025-06,30.50"
    demand = {"resource": {"type": "demand_reduction"}, "monthly_figures": figures}
    assert check({**DEMAND, "price_1": 30.5}, **demand).messages == []
    assert verdicts(check({**DEMAND, "price_1": 30.49}, **demand)) == [("demand_floor", E)]
    fixed = Settings().forcing("demand_floor_basis", "fixed")
    assert verdicts(check({**DEMAND, "price_1": 74}, settings=fixed, **demand)) == [
        ("demand_floor", E)
    ]


def test_the_manager_of_the_energy_level_may_change_only_at_midnight(check):
    def hours(*stamps):
        managers = ("iso_managed", "self_managed")
        pairs = zip(stamps, managers, strict=True)
        return ({**STORE, "hour_beginning": at, "energy_management": by} for at, by in pairs)

    assert check(*hours("2025-06-02 23:00", "2025-06-03 00:00"), resource=STORAGE).messages == []
    found = check(*hours(HOUR, "2025-06-02 11:00"), resource=STORAGE)
    assert verdicts(found) == [("energy_management", E)]


def test_a_fixed_schedule_must_keep_to_the_response_rate(check):
    def pair(second):
        fixed = {**OWN, "normal_rate": 1, "min_gen_mw": 10, "self_commit_mw": 20}
        return fixed, {**fixed, "hour_beginning": "2025-06-02 11:00", "self_commit_mw": second}

    assert check(*pair(80)).messages == []
    assert verdicts(check(*pair(81))) == [("self_schedule", W)]


@pytest.mark.parametrize(
    ("bid", "sent", "expected"),
    [
        ({}, "2025-06-01T04:45-04:00", []),
        ({}, "2025-06-01T05:00-04:00", [W]),
        ({}, "2025-06-01T05:01-04:00", [E]),
        ({}, "2025-05-22T05:01-04:00", []),
        ({}, "2025-05-22T04:59-04:00", [W]),
        ({}, "2025-05-17T04:59-04:00", [E]),
        ({"market": "RT"}, "2025-05-18T08:44-04:00", [E]),
        ({"market": "RT"}, "2025-06-02T08:45-04:00", []),
        ({"market": "RT"}, "2025-06-02T08:46-04:00", [E]),
        # The clocks went forward that morning, and 5 a.m. is still 5 a.m.
        ({"hour_beginning": "2025-03-10 10:00"}, "2025-03-09T05:30-04:00", [E]),
    ],
)
def test_deadlines(check, bid, sent, expected):
    assert verdicts(check(bid, resource={}, sent=sent)) == [("deadline", s) for s in expected]


@pytest.mark.parametrize(
    ("raised", "award", "expected"),
    [
        ({"price_1": 25.01}, "70,0", [W]),
        ({"price_2": 99}, "70,0", []),
        ({"price_2": 99}, "70,10", [W]),
        ({"price_1": 30}, "40,0", []),
        ({"min_gen_cost": 1200.01}, "40,0", [E]),
        ({"startup_cost": 901}, "40,0", [E]),
        ({"startup_cost": 901, "price_1": 30}, "0,0", []),
        ({"uol_normal_mw": 75}, "70,10", [W]),
        ({"min_gen_mw": 60}, "70,0", [E]),
        ({"min_gen_mw": 30}, "70,0", [E]),
        ({"min_gen_mw": 60}, "0,0", []),
    ],
)
def test_real_time_increases_over_an_award(check, raised, award, expected):
    schedules = f"resource,hour_beginning,energy_mw,spin_mw\nUnit,{HOUR},{award}"
    found = check({}, {"market": "RT", **raised}, resource={}, schedules=schedules)
    assert verdicts(found) == [("real_time_increase", severity) for severity in expected]


@pytest.mark.parametrize(
    ("ahead", "now", "expected"),
    [
        ("iso_flexible", "self_flexible", []),
        ("iso_flexible", "self_fixed", [W]),
        ("self_flexible", "iso_flexible", [E]),
        ("self_fixed", "self_flexible", [E]),
        ("iso_fixed", "self_fixed", []),
    ],
)
def test_an_award_narrows_the_real_time_modes(check, ahead, now, expected):
    def found(mw):
        bids = ({**FREE, "mode": ahead}, {**FREE, "mode": now, "market": "RT"})
        schedules = f"resource,hour_beginning,energy_mw\nUnit,{HOUR},{mw}"
        return verdicts(check(*bids, resource={}, schedules=schedules))

    assert found(70) == [("real_time_mode", severity) for severity in expected]
    assert found(0) == []


def test_co_located_bids_agree_and_leave_room_for_minimum_generation(check):
    site = "resource,type,ptid,site,site_injection_mw,site_withdrawal_mw\n"
    site += "Unit,generator,61757,Yard,90,50\nCell,storage,61757,Yard,90,50"

    def found(mw, limit):
        cell = {**FIXED, "resource": "Cell", "self_commit_mw": mw, "csr_injection_mw": limit}
        return set(verdicts(check({"csr_injection_mw": 90}, cell, resources=site)))

    assert found(50, 90) == set()
    assert found(51, 90) == {("co_located", E)}
    assert found(50, 95) == {("same_site_limits", E)}


def test_a_raised_curve_is_an_error_where_the_book_says_that_nyiso_rejects_it(check):
    found = check(
        *({}, {"market": "RT", "price_1": 26}),
        settings=Settings().forcing("real_time_increases", "rejected"),
        schedules=f"resource,hour_beginning,energy_mw\nUnit,{HOUR},70",
    )
    assert verdicts(found) == [("real_time_increase", E)]


def test_the_capacity_obligation_names_the_dollars_at_risk(check):
    day = [{"hour_beginning": f"2025-06-02 {hour:02}:00"} for hour in range(24)]
    capacity = {
        "resource": {},
        "ratings": "resource,capability_period,dmnc_mw,derating_factor,accreditation_factor\n"
        "Unit,Summer 2025,100,0.1,1",
        "sales": "resource,month,auction,ucap_mw\nUnit,2025-06,spot,90",
        "prices": "month,locality,spot_price\n2025-06,NYCA,6",
    }
    assert check(*day, **capacity).messages == []
    day[15] |= {"uol_normal_mw": 80}
    found = check(*day, **capacity)
    assert verdicts(found) == [("capacity_obligation", W)]
    # 90 MW of UCAP owes 100 MW. 1.5 × $6 × 1000 / 30 days × 20 MW short.
    assert "$6,000.00 is at risk" in found.messages[0].text


def test_what_cannot_be_read_is_refused_with_its_row(check, tmp_path):
    with pytest.raises(Refused, match="row 2, column price_1"):
        check({"price_1": "cheap"})
    with pytest.raises(Refused, match="no bids"):
        validate_files([write(tmp_path / "r" / "r.csv", "resource,type,ptid\nA,wind,61755")])


def test_the_manual_gives_each_rule_with_its_section_and_standing():
    manual = (ROOT / "docs" / "bid-rules.md").read_text("utf-8").replace("| |", "|  |")
    for rule in all_bid_rules().values():
        assert f"| `{rule.name}` | {rule.section} | {rule.standing} |" in manual
