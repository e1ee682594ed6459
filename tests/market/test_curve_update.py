import math
from datetime import date

import pytest

from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Grain, Span, add_months, iso
from tests.market.auctions import cells
from tests.support import book_of, write_rows

#: The plant is 2% of the requirement, so summer clears at 0.8 of the reference price.
#: Winter has 3% more, and clears at 0.5 of it.
USUAL = {
    "locality": "NYCA",
    "peak_load_mw": 10_000,
    "requirement": 1,
    "plant_mw": 200,
    "plant_summer_mw": 200,
    "plant_winter_mw": 200,
    "zero_crossing": 1.1,
    "first_gross_cost": 118,
    "revenue_offset": 40,
    "winter_ratio": 1.03,
    "summer_risk": 0.6,
}
WEIGHTS = {
    "materials_weight": 0.2,
    "turbine_weight": 0.4,
    "labor_weight": 0.3,
    "general_weight": 0.1,
}
INDICES = """
    component,frequency,month,index_value,preliminary,final_on
    materials,monthly,2024-05,98,,
    materials,monthly,2024-06,100,,
    materials,monthly,2024-07,102,,
    materials,monthly,2024-08,150,,
    materials,monthly,2025-05,109,,
    materials,monthly,2025-06,110,,
    materials,monthly,2025-07,111,,
    materials,monthly,2025-08,500,yes,
    materials,monthly,2025-09,500,,2026-01-15
    turbine,quarterly,2024-04,200,,
    turbine,quarterly,2025-04,210,,
    turbine,quarterly,2025-10,900,,
    labor,annual,2023-01,50,,
    labor,annual,2024-01,51,,
    general,annual,2023-01,80,,
    general,annual,2024-01,76,,
"""


def book_for(folder, *years, files=None, **changes):
    book = book_of(folder, **(files or {}))
    rows = [{"capability_year": year, **USUAL, **changes} for year in years]
    book.import_files(write_rows(folder / "inputs.csv", rows))
    return book


def prices(book, year):
    return cells(book.market.curves(year)["curves"], "reference_price", "maximum_price")


def test_one_curve_for_the_year_until_2025(tmp_path):
    """$78 over six months at 0.8 and six at 0.5. The maximum is 1.5 × $118 / 12."""
    assert prices(book_for(tmp_path, 2021), 2021) == [(10, 14.75)]


@pytest.mark.parametrize(("risk", "summer"), [(0.6, 0.6), (0.9, 0.65), (0.1, 0.35)])
def test_from_2025_each_season_earns_its_bounded_share(tmp_path, risk, summer):
    expected = [
        (78 * share / 6 / height, 1.5 * 118 * share / 6 / height)
        for share, height in ((summer, 0.8), (1 - summer, 0.5))
    ]
    found = prices(book_for(tmp_path, 2025, summer_risk=risk), 2025)
    assert [*found[0], *found[1]] == pytest.approx([*expected[0], *expected[1]], abs=0.0051)


def test_the_posted_nyca_maxima_follow_from_its_posted_costs(tmp_path):
    """Given the excess at which its reference prices come out as posted, $5.72 and $4.33."""
    blank = dict.fromkeys(("first_gross_cost", "revenue_offset", "zero_crossing"))
    given = {"review_requirement_mw": 39_100, "winter_ratio": 1.0331, "summer_risk": 1}
    summer, winter = prices(book_for(tmp_path, 2025, **blank, **given), 2025)
    assert [*summer, *winter] == pytest.approx([5.72, 21.69, 4.33, 16.39], abs=0.011)


def test_the_tariffs_costs_for_2021_stand_in_for_blanks(tmp_path):
    book = book_for(tmp_path, 2021, locality="NYC", first_gross_cost=None, revenue_offset=None)
    assert cells(book.market.curves(2021)["curves"], "gross_cost", "net_revenue") == [
        (188.53, 33.42)
    ]


def test_gross_cost_is_escalated_by_final_values_only(tmp_path):
    """0.2 × 10% + 0.4 × 5% + 0.3 × 2% − 0.1 × 5%"""
    book = book_for(tmp_path, 2026, 2027, files={"indices": INDICES}, **WEIGHTS)
    found = cells(book.market.curves(2026)["curves"], "escalation", "gross_cost")[0]
    assert found == pytest.approx((0.041, 118 * 1.041))
    stale = book.market.curves(2027)
    assert stale.needs_look and "index as of October 2026" in stale.answer
    with pytest.raises(ShadowbookError, match="Nothing was saved"):
        book.market.save_curves(2027)


def test_weights_must_add_up_and_the_excess_must_lie_on_the_curve(tmp_path):
    book = book_for(tmp_path, 2025, 2026, winter_ratio=1.09, **WEIGHTS | {"labor_weight": 0.5})
    with pytest.raises(ShadowbookError, match="beyond the curve's zero crossing"):
        book.market.curves(2025)
    with pytest.raises(ShadowbookError, match=r"add up to 1\.2"):
        book.market.curves(2026)


FLAT = "component,frequency,month,index_value\n" + "\n".join(
    f"labor,annual,{year}-01,100" for year in range(2015, 2022)
)
LABOR = dict.fromkeys(WEIGHTS, 0) | {"labor_weight": 1}


@pytest.mark.parametrize(
    ("year", "last", "price"),
    [
        (2017, 5, 10),
        (2018, 5, 5.6),
        (2020, 20, 18.4),
        (2020, 9.5, 10),
        (2021, 5, 10),
        (2022, 5, 10),
    ],
)
def test_the_collar_holds_from_2018_to_2021(tmp_path, year, last, price):
    book = book_for(tmp_path, year, files={"indices": FLAT}, last_reference_price=last, **LABOR)
    assert prices(book, year)[0][0] == price


def test_a_collared_price_is_the_base_of_the_next_collar(tmp_path):
    posted = "month,locality,peak_load_mw,requirement,reference_price\n2017-05,NYCA,10000,1,5"
    book = book_for(tmp_path, 2018, 2019, files={"indices": FLAT, "posted": posted}, **LABOR)
    assert prices(book, 2019)[0][0] == round(5.6 * 1.12, 2)


def test_the_seasonal_ratio_counts_an_entrant_all_year_and_a_leaver_not_at_all(tmp_path):
    """1,000 MW in summer and 1,050 in winter, with 100 that leave in NYC and 200 that join."""
    months = [add_months(date(2021, 9, 1), n) for n in range(36)]

    def icap(month):
        usual = 1000 if 5 <= month.month <= 10 else 1050
        return usual + 100 * (month < date(2022, 2, 1)) + 200 * (month >= date(2024, 1, 1))

    available = "month,locality,available_mw,translation_factor\n" + "\n".join(
        f"{month:%Y-%m},NYCA,{icap(month) * 0.9},0.1" for month in months
    )
    changes = """
        plant,locality,change,month,summer_icap_mw,winter_icap_mw
        Old,NYC,exit,2022-02,100,100
        New,NYCA,entry,2024-01,200,200
    """
    files = {"available": available, "changes": changes}
    ratios = cells(
        book_for(tmp_path, 2025, files=files, winter_ratio=None).market.curves(2025)["curves"],
        "ratio",
    )
    assert ratios == pytest.approx([(2 / 1.05 + 1200 / 1250) / 3, (2 * 1.05 + 1250 / 1200) / 3])


def test_a_blank_offset_is_the_models_average_over_three_years(tmp_path):
    """One hour a year pays $12,000 over its $30 cost: $12 a kW, and $2 of ancillary revenue."""
    hours = Span.parse("2025-09/2028-08").hours().tolist()
    dear = set(hours[100::8760])
    files = {
        "damlbmp": "hour_beginning,ptid,lbmp\n"
        + "\n".join(f"{iso(h, Grain.HOUR)},61757,{12_030 if h in dear else 20}" for h in hours),
        "fuel": "day,price\n2025-08-01,3",
        "plants": "plant,zone,output_mw,heat_rate,locality,ancillary_adder\nGT,F,200,10,NYCA,2",
    }
    book = book_for(tmp_path, 2029, 2030, files=files, revenue_offset=None)
    assert cells(book.market.curves(2029)["curves"], "net_revenue") == pytest.approx([14, 14])
    assert math.isnan(book.market.curves(2030)["curves"].rows[0]["net_revenue"])


def test_saved_curves_are_the_spot_auctions_and_keep_what_was_on_file(tmp_path):
    posted = """
        month,locality,peak_load_mw,requirement,translation_factor,peaker_factor,peaker_derating,supply_mw
        2024-05,NYCA,9000,1,0,1,0,10500
        2025-11,NYCA,9000,1,0,1,0,10800
    """
    book = book_for(tmp_path, 2025, files={"posted": posted})
    assert "2025-26" in book.market.save_curves(2025)
    found = [
        cells(book.market.spot(month)["prices"], "price")[0] for month in ("2025-06", "2026-01")
    ]
    assert found == [round(9.75 * 0.5 + 1e-9, 2), round(10.4 * 0.2, 2)]


def test_the_count_that_switches_the_tables_for_good(tmp_path):
    plants = """
        plant,counted_mw,duration_hours,in_service,retired,demand_side
        SCRs,1309.1,4,,,yes
        Old but staying,500,4,2018-12-31,,no
        Long,900,8,2020-01-01,,no
        First,999,4,2020-07-01,,no
        Second,1,2,2020-07-02,,no
        Old,50,6,,2022-01-01,no
    """
    sheet = book_of(tmp_path, plants=plants).market.curves(2023)["durations"]
    assert cells(sheet, "count_mw") == pytest.approx([999, 1000, 950])
    assert [text[:7] for text in cells(sheet, "table")] == ["Table 1", "Table 2", "Table 2"]
    assert "table_2 from 2022-05-01" in sheet.rows[1]["note"]
