"""MST 5.12.6.2: what past outages count for. A summer has 4,416 hours."""

import pytest
from pytest import approx

from shadowbook.model.market_time import Span
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.working import estimates_in, guarded, lacking, stated

SUMMERS = ("Summer 2023", "Summer 2024")


def base_loaded(unit, down=None, seasons=SUMMERS, since=""):
    """It ran in every hour but those that `down` gives for a month."""
    for month in (str(m) for season in seasons for m in Season.named(season).months()):
        hours = len(Span.parse(month).hours()) - (down or {}).get(month, 0)
        if month >= since:
            unit.add(
                "operating_hours",
                month=month,
                service_hours=hours,
                reserve_shutdown_hours=0,
                starts=0,
            )
    return unit.rate(derating_factor=None)


@pytest.mark.parametrize("dmnc", [100, 100.4, 140])
@pytest.mark.parametrize("kind", ["U1", "SF", "U2 - delayed", "full forced outage"])
def test_a_full_outage_is_one_whatever_the_rating_has_become(plant, dmnc, kind):
    unit = base_loaded(plant(), {"2024-07": 240}).rate(dmnc_mw=dmnc)
    assert unit.outage(0, 240, 100, "2024-07-01", outage_type=kind).derating == approx(
        240 / 4416 / 2
    )
    assert estimates_in(unit.qualified.ucap) == []


def test_with_no_gads_type_an_outage_near_the_rating_is_taken_as_full_and_says_so(plant):
    unit = base_loaded(plant(), {"2024-07": 240}).rate(dmnc_mw=100.4)
    unit.outage(0, 240, 100, "2024-07-01", outage_type="forced")
    assert unit.derating == approx(240 / 4416 / 2)
    assert "no GADS type" in estimates_in(unit.qualified.ucap)[0]


def test_a_derate_is_one_however_large(plant):
    unit = base_loaded(plant()).outage(0, 240, 150, "2024-07-01", outage_type="D1")
    assert unit.derating == approx(240 / 4416 / 2)


@pytest.mark.parametrize(
    ("cover", "forced_hours"),
    [
        ({"outage_type": "PO"}, 0),
        ({"outage_type": "U1", "beyond_step_up": "yes"}, 0),
        ({"outage_type": "U1"}, 200),
    ],
)
def test_a_derate_does_not_count_under_a_full_outage(plant, cover, forced_hours):
    unit = base_loaded(plant(), {"2024-07": 200}).outage(0, 240, 30, "2024-07-01", outage_type="D1")
    unit.outage(40, 240, 100, "2024-07-01", **cover)
    assert unit.derating == approx((forced_hours + 40 * 0.3) / (4216 + forced_hours) / 2)


def test_hours_in_neither_record_are_unknown_even_with_other_outages_on_file(plant):
    unit = base_loaded(plant(), {"2024-08": 240}).outage(0, 2, 20, outage_type="D1")
    assert estimates_in(unit.qualified.ucap)[0].startswith("240 hours of 2024-08 are in neither")
    assert "Estimated" in unit.book.explain("Unit", "capacity_deficiency", unit.month).note


@pytest.mark.parametrize("type", ["generator", "storage"])
@pytest.mark.parametrize(
    "record", [{"seasons": SUMMERS[1:]}, {"seasons": SUMMERS[:1]}, {"since": "2023-08"}]
)
def test_a_unit_with_a_short_record_takes_nyisos_factor(plant, type, record):
    unit = base_loaded(plant(type=type), **record)
    assert "which NYISO gives a new unit" in unit.ucap_lacks


def test_storage_is_measured_against_the_lesser_of_dmnc_and_cris(plant):
    unit = base_loaded(plant(type="storage")).rate(cris_mw=80)
    unit.add(
        "bids", market="RT", hour_beginning="2024-08-01 10:00", mode="iso_fixed", uol_normal_mw=80
    )
    assert unit.outage(0, 100, 20, "2024-07-01", outage_type="D1").derating == 0
    unit.outage(0, 100, 40, "2023-07-01", outage_type="D1")
    assert unit.derating == approx(20 * 100 / (80 * 2 * 4416))


def test_a_factor_above_one_is_never_a_line(plant):
    note = plant().rate(accreditation_factor=1.2).lines()["capacity_deficiency"]
    assert "a factor from 0 to 1, since 1.2 cannot be right" in note


@pytest.mark.parametrize("number", [-0.001, 1.004])
def test_a_figure_out_of_its_bounds_is_missing(number):
    assert "from 0 to 1" in lacking(guarded(stated("EFORd", number), "a factor", 1))[0]
