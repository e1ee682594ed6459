import math
from datetime import date

import numpy as np
import pytest

from shadowbook.market.capacity.auction import SpotOffer, award, lies_in
from shadowbook.market.capacity.stack import Stack
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.model.tables.capacity import LOCALITIES
from shadowbook.rules.capacity.demand_curve import cleared_at
from shadowbook.rules.capacity.seller import Market
from shadowbook.rules.capacity.working import value
from tests.market.auctions import MONTH, cells, market_of, offers

EXPORT = "resource,month,exported_mw,external_price,buyout_mw,comparison_period,projected_price"


def test_with_no_offers_all_supply_clears(tmp_path):
    study = market_of(tmp_path).market.spot(MONTH)
    assert cells(study["prices"], "price") == [3, 4, 10, 3]
    assert cells(study["awards"], "cleared_mw", "revenue") == [(80, 80_000_000)]
    assert "80 of 80 unsold MW" in study.answer and not study.needs_look


@pytest.mark.parametrize(
    ("offer", "mw", "prices"),
    [(10, 80, [3, 4, 10, 3]), (12, 30, [3.5, 4.5, 12, 3.5]), (13.3, 0, [3.8, 4.8, 13.2, 3.8])],
)
def test_an_offer_clears_as_far_as_the_curve_will_pay_for_it(tmp_path, offer, mw, prices):
    study = market_of(tmp_path).market.spot(MONTH, offer_price=offer)
    assert cells(study["prices"], "price") == prices
    assert cells(study["awards"], "cleared_mw", "revenue")[0] == pytest.approx(
        (mw, mw * prices[2] * 100_000)
    )


def test_equal_prices_share_and_an_outer_curve_buys_what_an_inner_one_will_not(tmp_path):
    """NYC buys 2,200 MW at $12, so 70 of the 120 offered. LI's own curve pays $1.50 at most."""
    filed = offers("Unit,,80,12", ",NYC,40,12", ",LI,10,3.2")
    study = market_of(tmp_path, offers=filed).market.spot(MONTH)
    assert cells(study["awards"], "cleared_mw") == pytest.approx([70 * 80 / 120])
    assert cells(study["prices"], "cleared_mw", "price")[3] == (1180, 3.5)


def test_the_ladder_runs_from_all_to_nothing(tmp_path):
    ladder = cells(market_of(tmp_path).market.spot(MONTH)["ladder"], "offer_price", "cleared_mw")
    assert dict(ladder)[9.99] == 80 and dict(ladder)[11.6] == pytest.approx(40)
    assert ladder[-1] == (13.21, 0)


def test_nothing_clears_above_the_maximum_and_all_of_a_short_market_at_it(tmp_path):
    desk = market_of(tmp_path).market
    for price, mw in ((30, 80), (30.01, 0)):
        study = desk.spot(MONTH, offer_price=price, supply_mw={"NYC": 1500})
        assert cells(study["awards"], "cleared_mw", "price") == [(mw, 30)]


def test_what_is_missing_or_impossible_is_said(tmp_path):
    desk = market_of(tmp_path / "a", curves=None).market
    study = desk.spot(MONTH, offer_price=5)
    assert math.isnan(study["awards"].rows[0]["revenue"])
    assert study.needs_look and "demand_curves file" in study.answer
    with pytest.raises(ShadowbookError, match="30 MW less than the offers"):
        desk.spot(MONTH, supply_mw={"NYC": 50})
    with pytest.raises(ShadowbookError, match="needs a locality"):
        market_of(tmp_path / "b", offers=offers("Stranger,,5,1")).market.spot(MONTH)


def test_cleared_mw_lie_on_the_curves_and_withholding_never_lowers_a_price(tmp_path):
    ledger = market_of(tmp_path).file.ledger
    curves = Stack(Market(ledger.records, ledger.settings), Span.parse(MONTH)).curves

    def clear(certain, stack):
        awards = award(curves, certain, stack)
        return awards, {n: value(c.price) for n, c in cleared_at(curves, awards.cleared_mw).items()}

    for seed in range(60):
        random = np.random.default_rng(seed)
        certain = dict(
            zip(
                LOCALITIES,
                random.uniform(0.85, 1.1) * np.array([9500, 4200, 1900, 950]),
                strict=True,
            )
        )
        stack = [
            SpotOffer("", random.choice(LOCALITIES), random.uniform(1, 250), random.integers(0, 25))
            for _ in range(14)
        ]
        awards, prices = clear(certain, stack)
        for offer, mw in zip(stack, awards.offers_mw, strict=True):
            gap = offer.price - prices[offer.locality]
            assert mw == pytest.approx(0 if gap > 0.005 else offer.mw) or abs(gap) <= 0.005
        for name, curve in curves.items():
            mw, heights = zip(*curve.corners(), strict=True)
            own = np.interp(awards.cleared_mw[name], mw, heights)
            outer = [price for at, price in prices.items() if at != name and lies_in(name, at)]
            assert prices[name] == pytest.approx(max([own, *outer]), abs=0.0051)
        del stack[random.integers(14)]
        assert all(price >= prices[name] for name, price in clear(certain, stack)[1].items())


def test_the_penalty_is_on_all_ucap_under_common_control(tmp_path):
    """30 MW withheld raise NYC from $10 to $11.20: 1.5 × $1.20 on 100 MW, and on 400 more."""
    book = market_of(tmp_path, offers=offers("Unit,,50,0"))
    keys = ("withheld_mw", "price_with", "price_without", "penalty")
    assert cells(book.market.withholding(MONTH)["penalties"], *keys) == [(30, 10, 11.2, 18_000_000)]
    book.data.set_setting("affiliated_ucap_nyc", "400")
    assert cells(book.market.withholding(MONTH)["penalties"], "penalty") == [90_000_000]
    for mw, dollars in ((10, 300_000), (60, 1_800_000)):
        study = book.market.withholding(MONTH, {"NYC": mw})
        assert cells(study["penalties"], "price_with", "penalty") == [(10, dollars * 100)]
    with pytest.raises(ShadowbookError, match="You control 500 MW"):
        book.market.withholding(MONTH, {"NYC": 501})
    book.data.set_setting("pivotal_supplier_nyc", "no")
    study = book.market.withholding(MONTH)
    assert cells(study["penalties"], "penalty") == [0] and not study.needs_look


def test_next_months_unsold_ucap_is_warned_of_until_it_is_offered(tmp_path):
    book = market_of(tmp_path)
    book.icap.fix_today(date(2025, 5, 20))
    (warning,) = book.market.unoffered()
    assert (warning.zone, warning.mw, warning.cents) == ("NYC", 80, 48_000_000)
    assert "no spot offer for June 2025" in warning.text
    offer = {"month": MONTH, "resource": "Unit", "offered_mw": "80", "offer_price": "7"}
    book.data.edit("spot_offers", [offer])
    assert book.market.unoffered() == []


def test_the_warning_needs_no_curve_and_spares_the_rest_of_state(tmp_path):
    bare = market_of(tmp_path / "a", curves=None)
    upstate = market_of(tmp_path / "b", resources="resource,type,ptid\nUnit,generator,61757")
    for book in (bare, upstate):
        book.icap.fix_today(date(2025, 5, 20))
    assert math.isnan(bare.market.unoffered()[0].cents) and upstate.market.unoffered() == []


@pytest.mark.parametrize(
    ("sale", "dollars", "note"),
    [
        ("80,8,80,,", 480_000, "Withholding, if you are a Pivotal"),
        ("80,8,,,", 480_000, "and it could be bought back"),
        ("80,8.01,80,,", 0, "would not have paid enough more"),
        ("80,8,0,,", 0, "could not have been bought back"),
        ("80,8,50,,", 1.5 * 2 * 100_000, "Withholding"),
        ("80,8,49,,", 0, "raised the price too little"),
        ("80,8,80,,7.9", 0, "more than NYISO projected"),
        ("80,8,80,,8.1", 480_000, "Withholding"),
    ],
)
def test_the_tests_for_an_export(tmp_path, sale, dollars, note):
    """Each MW brought back takes 4 cents off NYC's $13.20."""
    book = market_of(tmp_path, exports=f"{EXPORT}\nUnit,{MONTH},{sale}")
    (row,) = book.market.withholding(MONTH)["exports"].rows
    assert row["penalty"] == dollars * 100 and note in row["note"]


def test_an_export_is_judged_on_the_average_of_its_comparison_period(tmp_path):
    """July's 40 MW raise the price $1.60 and June's 80 MW $3.20: $2.40 on average."""
    sales = f"{EXPORT}\nUnit,2025-06,80,9,80,summer,\nUnit,2025-07,40,5,40,summer,"
    july = "month,resource,offered_mw,offer_price\n2025-07,Unit,40,0"
    (row,) = market_of(tmp_path, exports=sales, july=july).market.withholding(MONTH)["exports"].rows
    assert (row["months"], row["external_price"], row["penalty"]) == (2, 7, 36_000_000)


def test_an_export_with_no_price_is_not_known_and_a_host_sale_needs_clearing(tmp_path):
    unpriced = market_of(tmp_path / "a", exports=f"{EXPORT}\nUnit,{MONTH},80,,80,,")
    assert "external_price" in unpriced.market.withholding(MONTH).answer
    for cleared, mw in (("yes", 0), ("no", 80)):
        sale = (
            f"resource,month,exported_mw,host_load,cleared_by_nyiso\nUnit,{MONTH},80,yes,{cleared}"
        )
        study = market_of(tmp_path / cleared, exports=sale).market.withholding(MONTH)
        assert cells(study["penalties"], "withheld_mw") == [mw] and not study["exports"].rows


def test_ucap_that_is_not_known_is_not_taken_to_be_offered(tmp_path):
    book = market_of(tmp_path, ratings=None)
    book.icap.fix_today(date(2025, 5, 20))
    assert "is not known" in book.market.unoffered()[0].text
    study = book.market.withholding(MONTH)
    assert math.isnan(study["penalties"].rows[0]["penalty"]) and "ratings file" in study.answer


def test_the_plotted_stack_passes_through_the_cleared_point(tmp_path):
    """NYC buys 30 MW at $12. To NYCA they are there at any price, and the other 50 too dear."""
    study = market_of(tmp_path).market.spot(MONTH, offer_price=12)
    _, stack, _, cleared = study["prices"].rows[0]["chart"].lines
    assert (cleared.x, cleared.y) == ([10_650], [3.5])
    assert list(zip(stack.x, stack.y, strict=True))[3:6] == [
        (10_650, 0),
        (10_650, 12),
        (10_700, 12),
    ]
