import math

import pytest

from tests.market.auctions import MONTH, cells, market_of, offers

REQUESTS = "entity,commitment_years,summer_request_mw,summer_minimum_mw\n"
RIGHTS = "resource,month,committed_mw,commitment,external_auction_price,reservation_cost\n"
PRICES = "month,locality,spot_price\n2025-06,NYCA,3\n2025-06,G-J,4\n2025-06,NYC,10"


@pytest.mark.parametrize(
    ("requests", "allocated"),
    [
        ("A,5,600,\nB,20,490,", [600, 490]),
        # Thirty years count as twenty: 16,000 and 8,000 MW-years.
        ("A,30,800,\nB,10,800,", [1090 * 2 / 3, 1090 / 3]),
        # C would get a fifth, 218 MW, which is below its minimum.
        ("A,20,800,\nB,10,800,\nC,10,600,250", [1090 * 2 / 3, 1090 / 3, 0]),
        # The formula would give A 545 MW, though it asked for 200.
        ("A,20,200,\nB,4,1000,", [200, 890]),
    ],
)
def test_the_proration_of_external_cris(tmp_path, requests, allocated):
    study = market_of(tmp_path, requests=REQUESTS + requests).market.external(MONTH)
    assert cells(study["allocation"], "allocated_mw") == pytest.approx(allocated)


@pytest.mark.parametrize(
    ("rights", "offer", "cap", "dollars", "fault"),
    [
        ("60,non_contract,2,", "40,3.3", 3.3, 0, ""),
        ("60,non_contract,5,0.5", "40,4.51", 4.5, 0, "An offer is above the cap."),
        ("60,non_contract,,", "40,3.3", math.nan, 0, ""),
        ("60,non_contract,,", "40,3.4", math.nan, 0, "An offer may be above the cap."),
        ("70,contract,,", "40,9", math.nan, 1.5 * 3 * 10_000, "10 MW is neither sold nor offered."),
    ],
)
def test_the_duty_to_offer_and_the_cap(tmp_path, rights, offer, cap, dollars, fault):
    study = market_of(
        tmp_path,
        resources="resource,type,ptid\nUnit,import,61844",
        rights=f"{RIGHTS}Unit,{MONTH},{rights}",
        offers=offers(f"Unit,,{offer}"),
        prices=PRICES,
    ).market.external(MONTH)
    (row,) = study["duties"].rows
    assert row["offer_cap"] == pytest.approx(cap, nan_ok=True) and row["charge"] == dollars * 100
    assert " ".join(row["faults"]) == fault and study.needs_look == bool(fault)


def test_the_supplemental_supply_fee_and_the_rebates(tmp_path):
    """The 2 MW paid for in NYC count toward G-J's 3, and those toward NYCA's 7."""
    shares = """
        month,locality,share_mw,procured_mw,all_shares_mw,unspent_fees,interest,had_shortfall
        2025-06,NYC,20,18,2000,50000,1000,yes
        2025-06,G-J,30,27,4000,9000,,no
        2025-06,NYCA,100,93,5000,10000,,yes
    """
    study = market_of(tmp_path, shares=shares, prices=PRICES).market.load(MONTH)
    assert cells(study["fees"], "locality", "short_mw", "fee", "rebate") == [
        ("NYC", 2, -2_000_000, 51_000),
        ("G-J", 1, -400_000, 0),
        ("NYCA", 4, -1_200_000, 14_000),
    ]
    assert "$36,000.00" in study.answer and "Schedule 1" in study["fees"].rows[1]["note"]


def test_a_rebate_is_not_known_until_the_shortfall_is(tmp_path):
    shares = "month,locality,share_mw,procured_mw\n2025-06,LI,20,20"
    (row,) = market_of(tmp_path, shares=shares).market.load(MONTH)["fees"].rows
    assert row["fee"] == 0 and math.isnan(row["rebate"]) and "had_shortfall" in row["note"]


def test_rates_follow_from_costs_and_volumes(tmp_path):
    costs = """
        month,oatt_cost,oatt_mwh,services_cost,services_mwh,voltage_cost,voltage_opportunity_cost,voltage_paid,voltage_collected,voltage_mwh
        2025-01,,,,,600,20,590,570,1600
        2025-05,900,1000,200,800,,,,,
    """
    desk = market_of(tmp_path, costs=costs).market
    assert cells(desk.load(MONTH)["rates"], "rate") == pytest.approx([0.9, 0.25, 1.15, 0.4])
    later = desk.load("2026-01")
    assert all(map(math.isnan, cells(later["rates"], "rate"))) and later.needs_look
