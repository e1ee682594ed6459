"""The sample's side of NYISO's markets: offers, curve inputs, rights and costs. All is made up."""

from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from shadowbook.model.market_time import add_months
from shadowbook.model.tables.capacity import LOCALITIES
from shadowbook.sample.capacity_history import STANDBY
from shadowbook.sample.resources import BATTERY, COMBINED_CYCLE, HYDRO, IMPORT, PEAKER, SCR
from shadowbook.sample.supplier import Supplier, write_table

_MONTHS = ("2026-11", "2026-12")
#: Each index's frequency, the months between its values, and its rise in a year.
_INDICES = {
    "materials": ("monthly", 1, 0.031),
    "turbine": ("monthly", 1, 0.058),
    "labor": ("annual", 12, 0.042),
    "general": ("quarterly", 3, 0.026),
}


def _table(columns: str, *rows: tuple[Any, ...]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=columns.split())


def _auction() -> dict[str, pd.DataFrame]:
    others = [("NYCA", 220, 1.5), ("NYCA", 260, 2.75), ("NYCA", 60, 4.5), ("NYCA", 40, 7)]
    others += [("G-J", 30, 5.5), ("NYC", 140, 6), ("NYC", 40, 12), ("LI", 20, 6.5)]
    ours = [
        (COMBINED_CYCLE, 50.0, 0),
        (COMBINED_CYCLE, 20, 3.25),
        (HYDRO, 25, 0),
        (IMPORT, 25, 2.9),
    ]
    ours += [(STANDBY, 44, 1.1), (PEAKER, 13, 4), (SCR, 0.9, 0), (BATTERY, 7, 0)]
    offers: list[tuple[Any, ...]] = [(m, None, *offer) for m in _MONTHS for offer in others]
    offers += [(m, name, None, *offer) for m in _MONTHS for name, *offer in ours]
    return {
        "spot_offers": _table("month resource locality offered_mw offer_price", *offers),
        "capacity_exports": _table(
            "resource month exported_mw external_price buyout_mw comparison_period",
            *((STANDBY, month, 0.2, 3.9, 0.2, "New England winter") for month in _MONTHS),
        ),
        "external_cris": _table(
            "resource month committed_mw commitment external_auction_price reservation_cost",
            *((IMPORT, month, 85, "non_contract", 3.6, 0.4) for month in _MONTHS),
        ),
        "cris_requests": _table(
            "entity commitment_years summer_request_mw summer_minimum_mw winter_request_mw",
            ("Sample Supplier", 10, 200, 50, 85),
            ("Northern Exporter", 25, 900, 500, 300),
            ("Border Trader", 5, 300, 150, None),
            ("Lakeshore Power", 15, 250, None, 100),
        ),
        "load_obligations": _table(
            "month locality share_mw procured_mw all_shares_mw unspent_fees interest had_shortfall",
            (_MONTHS[0], "NYCA", 46, 44.5, 18_460, 21_000, 35, "no"),
            (_MONTHS[0], "G-J", 31, 30, 11_190, 0, 0, "no"),
            (_MONTHS[0], "NYC", 29, 28, 8_170, 64_000, 110, "yes"),
        ),
        "service_costs": _table(
            "month oatt_cost oatt_mwh services_cost services_mwh voltage_cost "
            "voltage_opportunity_cost voltage_paid voltage_collected voltage_mwh",
            ("2026-10", 8.1e6, 12.4e6, 5.2e6, 12.1e6, 71e6, 0.4e6, 69.5e6, 68.9e6, 158e6),
        ),
    }


def _curves() -> dict[str, pd.DataFrame]:
    months = [add_months(date(2023, 1, 1), n) for n in range(44)]
    indices = [
        (name, frequency, f"{month:%Y-%m}", round(100 * (1 + rise) ** (n / 12), 2))
        for name, (frequency, apart, rise) in _INDICES.items()
        for n, month in enumerate(months[: len(months) - apart + 1])
        if not n % apart
    ]
    sizes = zip(LOCALITIES, (36_000, 12_000, 8_800, 5_300), (1.03, 1.05, 1.06, 1.08), strict=True)
    available = [
        (f"{month:%Y-%m}", name, round(mw * (1 if 5 <= month.month <= 10 else winter)), 0.08)
        for name, mw, winter in sizes
        for month in months[8:]
    ]
    inputs = _table(
        "locality peak_load_mw requirement zero_crossing first_gross_cost revenue_offset",
        ("NYCA", 32_200, 1.24, 1.12, 126, 75),
        ("G-J", 15_300, 0.8, 1.15, 128, 77),
        ("NYC", 11_050, 0.79, 1.18, 220, 84),
        ("LI", 5_120, 1.06, 1.18, 138, 86),
    )
    weights = {f"{n}_weight": w for n, w in zip(_INDICES, (0.2, 0.45, 0.2, 0.15), strict=True)}
    ratings = dict.fromkeys(("plant_mw", "plant_summer_mw", "plant_winter_mw"), 200)
    return {
        "curve_inputs": inputs.assign(capability_year=2027, summer_risk=0.8, **ratings, **weights),
        "cost_indices": _table("component frequency month index_value", *indices),
        "available_capacity": _table("month locality available_mw translation_factor", *available),
        "capacity_changes": _table(
            "plant locality change month summer_icap_mw winter_icap_mw",
            ("Harbor Turbines", "NYC", "exit", "2025-05", 60, 75),
        ),
        "duration_limited": _table(
            "plant counted_mw duration_hours in_service retired demand_side",
            ("Special Case Resources", 1280, 4, "2015-05-01", None, "yes"),
            ("Batteries of 2021", 140, 4, "2021-06-01", None, "no"),
            ("Batteries of 2024", 420, 4, "2024-05-01", None, "no"),
            ("Batteries of 2026", 560, 2, "2026-03-01", None, "no"),
            ("Old Pond Hydro", 25, 6, None, "2023-01-01", "no"),
        ),
        "peaking_plants": _table(
            "plant locality zone output_mw heat_rate variable_cost fuel_adder real_time_premium "
            "start_cost start_fuel_mmbtu yearly_hours ancillary_adder",
            ("Capital peaking plant", "NYCA", "F", 200, 9.6, 1.4, 0.3, 0.1, 4200, 250, 3000, 2.1),
        ),
        "excess_factors": _table(
            "zone excess_factor first_hour last_hour weekdays_only",
            ("F", 1.02, None, None, None),
            ("F", 1.06, 7, 22, "yes"),
        ),
    }


def _operations() -> dict[str, pd.DataFrame]:
    return {
        "agc_units": _table(
            "resource lag_seconds response_rate forbidden_low_mw forbidden_high_mw "
            "water_limit_mwh water_bias_mw",
            (HYDRO, 14, 5, 44, 48, 15, 3),
        ),
        "market_settings": _table("setting value", ("regulation_target", 250)),
    }


def write(supplier: Supplier, folder: Path) -> None:
    for name, table in (_auction() | _curves() | _operations()).items():
        write_table(folder / f"made_up_{name}.csv", table)
