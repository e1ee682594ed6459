"""The two invoice lines (MST 5.14). The spot price is $2."""

import pytest

from tests.support import book_of


def test_auction_sales_are_paid_and_bilateral_ones_are_not(plant):
    unit = plant(sold=50)
    for auction, mw, price in (("monthly", 10, 3), ("monthly", 5, 3.5), ("bilateral", 20, 9)):
        unit.add("capacity_sales", month=unit.month, auction=auction, ucap_mw=mw, price=price)
    assert unit.lines() == {"capacity": "247500.00"}


def test_only_a_spot_sale_can_do_without_its_price(plant):
    assert plant().change("capacity_sales", auction="spot", price=None).lines() == {
        "capacity": "200000.00"
    }
    assert (
        "price of its strip sale"
        in plant().change("capacity_sales", price=None).lines()["capacity"]
    )


@pytest.mark.parametrize(
    ("cover", "amount"),
    [
        (None, "-30000.00"),
        ({"purchased_mw": 4}, "-18000.00"),
        ({"purchased_mw": 4, "known_before_auction": "yes"}, "-12000.00"),
        ({"purchased_mw": 10}, None),
    ],
)
def test_a_shortfall_is_charged_less_what_was_bought(plant, cover, amount):
    unit = plant().rate(derating_factor=0.1)
    if cover:
        unit.add("capacity_purchases", month=unit.month, **cover)
    assert unit.lines().get("capacity_deficiency") == amount


@pytest.mark.parametrize(("way", "amount"), [("down", "-300.00"), ("up", "-600.00")])
def test_a_shortfall_is_in_steps_of_a_tenth(plant, way, amount):
    assert (
        plant(sold=100.14).setting("shortfall_rounding", way).lines()["capacity_deficiency"]
        == amount
    )


def test_the_deficiency_names_what_it_lacks(plant):
    assert "rating for Summer 2025" in plant().drop("ratings").lines()["capacity_deficiency"]
    assert "spot price" in plant(sold=101).drop("capacity_prices").lines()["capacity_deficiency"]
    assert plant().drop("capacity_prices").lines() == {"capacity": "400000.00"}


def test_the_deficiency_explains_itself_down_to_its_rows(plant):
    explained = plant(sold=101).book.explain("Unit", "capacity_deficiency", "2025-06")
    assert explained.cents == -300_000
    assert explained.steps[0].numbers == "−1.5 × 2 × 1,000 × 1"
    assert {source.kind for source in explained.sources} == {
        "ratings",
        "capacity_sales",
        "capacity_prices",
    }


def test_a_corrected_rating_changes_a_month_that_was_already_settled(plant):
    unit = plant()
    assert "capacity_deficiency" not in unit.lines()
    row = {"resource": "Unit", "capability_period": unit.season, "dmnc_mw": "99"}
    unit.book.data.edit("ratings", [row | {"derating_factor": "0", "accreditation_factor": "1"}])
    assert unit.lines()["capacity_deficiency"] == "-3000.00"


def test_with_no_sales_on_file_a_billed_line_is_not_disputed(tmp_path):
    book = book_of(
        tmp_path,
        resources="resource,type,ptid\nUnit,generator,61757\n",
        statement="resource,charge,period,amount\nUnit,capacity,2025-06,5000\n",
    )
    assert book.differences("2025-06")["status"].tolist() == ["as_billed"]


@pytest.mark.parametrize(
    ("whose", "amount", "status"),
    [("Other", 5_000, "as_billed"), ("", 25_000, "as_billed"), ("", 19_000, "differs")],
)
def test_sales_that_are_not_on_file_can_only_add_to_the_line(tmp_path, whose, amount, status):
    book = book_of(
        tmp_path,
        resources="resource,type,ptid\nUnit,generator,61757\nOther,generator,61757\n",
        sales="resource,month,auction,ucap_mw,price\n"
        "Unit,2025-06,strip,10,2\nOther,2025-05,strip,5,1\n",
        statement=f"resource,charge,period,amount\n{whose},capacity,2025-06,{amount}\n",
    )
    billed = book.differences("2025-06").query("charge == 'capacity'").dropna(subset="billed")
    assert billed["status"].tolist() == [status]
