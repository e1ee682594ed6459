from datetime import date
from zipfile import ZipFile

import numpy as np
import pytest

from shadowbook.market.reserves.clearing import Hour
from shadowbook.market.reserves.requirements import requirements
from shadowbook.market.reserves.suppliers import Availability, Supplier
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.parameters import Settings
from tests.market.auctions import cells
from tests.support import SHARED, book_of, needs_shared

DAY = date(2025, 6, 2)
REGIONS, PRODUCTS = ("west", "east", "island"), ("spin", "nonsync", "reserve30")


def needing(regulation=None, **targets):
    """Only these requirements, as `sp3=150`."""
    own = [(f"reserve_target_{n}", date.min, targets.get(f"sp{n}", 0)) for n in range(1, 10)]
    return requirements(Settings(own), DAY, regulation)


def running(top, cost, region="west", floor=0, **offers):
    services = {product: Availability(*offer) for product, offer in offers.items()}
    return Supplier("", region, floor, top, 0, ((top - floor, cost),), services, must_run=True)


def cleared(units, wanted, lbmp=30):
    return Hour(units, wanted, dict.fromkeys(REGIONS, lbmp))


def test_the_manuals_table_of_requirements():
    targets = [sum(mw for mw, _ in each.steps) for each in requirements(Settings(), DAY)]
    assert targets == [1800, 1200, 600, 1470, 1200, 490, 540, 360, 180]
    smaller = requirements(Settings([("largest_island_unit", date(2025, 1, 1), 180)]), DAY)
    assert [each.steps[0][0] for each in smaller[6:]] == [270, 180, 90]


def test_with_no_offers_every_price_is_the_sum_of_its_demand_curves():
    prices = cleared([], requirements(Settings(), DAY, 200)).prices()
    assert [[prices[r, p] for p in PRODUCTS] for r in REGIONS] == [
        [850, 350, 200],
        [1400, 875, 225],
        [1750, 1200, 525],
    ]
    assert prices["west", "regulation"] == 300


@pytest.mark.parametrize(
    ("mw", "price"), [(1900, 4), (1799, 50), (1601, 50), (1599, 100), (1401, 100), (1399, 200)]
)
def test_the_steps_of_the_30_minute_demand_curve(mw, price):
    hour = cleared([running(2000, 99, reserve30=(4, mw))], needing(sp1=1800))
    assert hour.prices()["west", "reserve30"] == price and hour.scheduled_mw(1) == min(mw, 1800)


@pytest.mark.parametrize(
    ("offer", "bought", "price"),
    [((7, 120), 100, 7), ((7, 76), 76, 250), ((7, 74), 74, 300), ((270, 120), 75, 270)],
)
def test_the_regulation_demand_curve(offer, bought, price):
    hour = cleared([running(400, 30, regulation=offer)], needing(regulation=100))
    assert (hour.scheduled_mw(0), hour.prices()["east", "regulation"]) == (bought, price)


def test_the_manuals_example_of_lost_opportunity_cost():
    """Attachment A: at $27, 150 MW of spinning reserve reach down to the $24 unit, so it is $3."""
    fleet = [
        (75, 25, 27),
        (100, 25, 26),
        (150, 25, 24),
        (200, 50, 21),
        (185, 50, 20),
        (250, 100, 18),
    ]
    units = [running(top, cost, floor=floor, spin=(0, top)) for top, floor, cost in fleet]
    hour = cleared(units, needing(sp3=150), lbmp=27)
    assert hour.prices()["west", "spin"] == 3 == hour.opportunity_cost(2)
    assert [hour.award_mw(n, "spin") for n in range(6)] == [50, 75, 25, 0, 0, 0]


def test_a_better_product_stands_in_and_the_east_needs_its_own():
    units = [
        running(500, 99, spin=(2, 500), reserve30=(5, 500)),
        running(500, 99, "east", spin=(9, 500)),
    ]
    hour = cleared(units, needing(sp1=300, sp3=100, sp4=50))
    assert [hour.award_mw(n, p) for n, p in ((0, "spin"), (0, "reserve30"), (1, "spin"))] == [
        250,
        0,
        50,
    ]
    assert [hour.prices()[region, "reserve30"] for region in REGIONS] == [2, 9, 9]


def test_the_highest_offer_that_is_picked_leaves_room_for_the_energy_lost():
    """The rival asks $10, and this unit gives up $4 on each MW that it holds back."""

    def hour(offer):
        units = [running(100, 26, spin=(offer, 20)), running(500, 99, spin=(10, 500))]
        return cleared(units, needing(sp3=100))

    assert hour(1).highest_offer(0, "spin") == hour(50).highest_offer(0, "spin") == 6
    assert (hour(5.99).award_mw(0, "spin"), hour(6.01).award_mw(0, "spin")) == (20, 0)


def test_scarcity_raises_prices_to_the_highest_lost_opportunity_cost():
    """Scheduled at $30, each provider gives up $500 less its own cost once the rule applies."""
    units = [
        running(100, 40, spin=(0, 50)),
        running(100, 100, "east", reserve30=(0, 50)),
        running(100, 30, regulation=(3, 50)),
        running(100, 35, "island", spin=(0, 5)),
    ]
    hour = cleared(units, needing(regulation=10, sp3=20, sp4=20, sp9=4))

    def prices(rule):
        found = hour.prices(rule, 500)
        return [found[r, p] for r in REGIONS[:2] for p in PRODUCTS] + [found["west", "regulation"]]

    assert prices(None) == [0, 0, 0, 0, 0, 0, 3]
    assert prices("A") == [460, 0, 0, 460, 400, 400, 473]
    assert prices("B") == [0, 0, 0, 400, 400, 400, 3]


@pytest.mark.parametrize("seed", range(15))
def test_a_better_product_is_never_priced_lower_and_no_unit_is_overfilled(seed):
    random, units = np.random.default_rng(seed), []
    for _ in range(random.integers(8, 45)):
        top, cost = random.uniform(50, 500), random.uniform(10, 70)
        offers = {
            "spin": Availability(random.uniform(0, 9), top * 0.2),
            "nonsync": Availability(random.uniform(0, 9), 0, top),
            "reserve30": Availability(random.uniform(0, 9), top * 0.4),
            "regulation": Availability(random.uniform(0, 20), top * 0.1),
        }
        offers = {product: offer for product, offer in offers.items() if random.random() < 0.6}
        steps = ((top * 0.7, cost),)
        units.append(
            Supplier("", random.choice(REGIONS), top * 0.3, top, top * cost / 3, steps, offers)
        )
    hour = cleared(units, requirements(Settings(), DAY, 200), lbmp=random.uniform(15, 90))
    for prices in (hour.prices(rule, 500) for rule in (None, "A", "B")):
        for region in REGIONS:
            assert (
                prices[region, "spin"]
                >= prices[region, "nonsync"]
                >= prices[region, "reserve30"]
                >= 0
            )
        assert all(prices["east", product] >= prices["west", product] for product in PRODUCTS)
    for n, unit in enumerate(units):
        held = sum(hour.award_mw(n, product) for product in unit.services)
        assert held <= unit.top_mw - unit.floor_mw * hour.is_running(n) + 0.03
        for product, offer in unit.services.items():
            assert (
                not hour.award_mw(n, product)
                or offer.price <= hour.prices()[unit.region, product] + 1e-3
            )


def with_market(unit):
    """A rival asks $10 for spinning reserve. The other masked bid is our own."""
    unit.bid(9, spin_price=2, emergency_rate=2, price_1=26, min_gen_mw=10, min_gen_cost=100)
    for number, top, floor, price, spin in ((1, 2000, 0, 99, 10), (2, 100, 10, 26, 2)):
        bid = {"Masked Gen ID": number, "Date Time": "02JUN2025:13:00:00", "Market": "DAM"}
        bid |= {"Bid SCHD Type Id": 4, "Upper Oper Limit": top, "Fixed Min Gen MW": floor}
        bid |= {"Dispatch MW1": top, "Dispatch $/MW1": price, "10 Min Spin Cost": spin}
        unit.add("genbids", **bid)
    for n in range(1, 10):
        unit.setting(f"reserve_target_{n}", 30 * (n == 3))
    return unit.book.market


def test_a_day_on_our_own_bids_against_the_masked_ones(scene):
    desk, keys = with_market(scene()), ("award_mw", "price", "highest_offer", "revenue")
    study = desk.reserves("2025-06")
    assert cells(study["awards"], *keys) == [(20, 10, 6, 20_000)]
    assert "picked in 1 of 1 hour, and earned $200.00" in study.answer
    assert cells(desk.reserves(DAY, offer_price=7)["awards"], *keys) == [(0, 10, 6, 0)]
    # In real time reserve is offered free, and the unit would give up $14 of energy.
    assert cells(desk.reserves(DAY, market="rt")["awards"], "award_mw", "price") == [(0, 0)]
    with pytest.raises(ShadowbookError, match="no masked bids for July 2025"):
        desk.reserves("2025-07")


@needs_shared
def test_nyisos_own_masked_bids_meet_the_requirements_of_2005(tmp_path):
    with ZipFile(SHARED / "nyiso" / "bids" / "20191201biddata_genbids_csv.zip") as archive:
        heading, *lines = archive.read(archive.namelist()[0]).decode().splitlines()
    evening = [line for line in lines if " 02DEC2019:22:00:00" in line[:60]]
    book = book_of(tmp_path, genbids="\n".join([heading, *evening]))
    study = book.market.reserves("2019-12-02", lbmp=30, regulation_mw=200)
    assert set(cells(study["requirements"], "short_mw")) == {0}
    assert all(0 < price < 25 for price in cells(study["prices"], "east_spin"))
