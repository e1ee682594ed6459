"""The sample's voltage support, black start and load shares. The rates are made up too."""

from pathlib import Path

import numpy as np

from shadowbook.model.market_time import HOUR_SECONDS, Span, add_months
from shadowbook.sample.resources import COMBINED_CYCLE, HYDRO
from shadowbook.sample.supplier import Supplier

#: What the combined cycle is paid for October, and forfeits when it fails November's test.
BLACK_START = 2_500


def write(supplier: Supplier, folder: Path) -> None:
    market, month = supplier.market, str(supplier.market.month)
    supplier.add(
        "voltage",
        resource=COMBINED_CYCLE,
        month=month,
        lagging_mvar=112,
        leading_mvar=-58,
        rate=3400,
        icap_supplier="yes",
    )
    supplier.add("black_start", resource=HYDRO, month=month, annual_payment=54_000)
    last_test = {"time": market.time(3, 9), "test": "black_start", "result": "pass"}
    supplier.add("service_tests", resource=HYDRO, **last_test)
    joined = Span.of_month(add_months(market.month.first_day, -1))
    supplier.add(
        "black_start", resource=COMBINED_CYCLE, month=str(joined), annual_payment=BLACK_START * 12
    )
    supplier.add(
        "service_tests",
        resource=COMBINED_CYCLE,
        time=[joined.start + 10 * HOUR_SECONDS, market.time(21, 10)],
        test="black_start",
        result=["pass", "fail"],
    )
    supplier.add(
        "service_tests",
        resource=COMBINED_CYCLE,
        time=[market.time(10, 14), market.time(19, 17)],
        test="steady_state",
        requested_mvar=80,
        actual_mvar=[78.5, 71],
        replacement_cost=[0, 640],
    )
    for hour, mw, mvar in ((10, 232, 112), (13, 90, -58)):
        times = market.time(5, hour) + 300 * np.arange(13)
        real, reactive = (np.round(v + supplier.random.normal(0, 0.6, 13), 1) for v in (mw, mvar))
        supplier.add(
            "reactive_readings",
            resource=COMBINED_CYCLE,
            time=times,
            gross_mw=real,
            gross_mvar=reactive,
            net_mw=np.round(real - 5, 1),
            net_mvar=np.round(reactive - 9, 1),
            terminal_kv=18.1,
        )
    load = np.round(16_000 + 2_500 * np.sin((market.hour_of_day - 9) * np.pi / 12))
    supplier.add(
        "hourly_totals",
        hour_beginning=market.hours,
        nyca_load_mwh=load,
        nyca_exports_mwh=900,
        reserve_cost=np.round(market.da_services["spin"] * 2200, 2),
        regulation_cost=np.round(market.da_services["regulation"] * 240, 2),
    )
    supplier.add(
        "monthly_figures",
        month=month,
        net_benefit_threshold=24.5,
        black_start_cost=38_000,
        nyca_load_mwh=load.sum(),
        owner_black_start_cost=410_000,
        district_load_mwh=4_100_000,
    )
    supplier.add(
        "local_reliability",
        hour_beginning=[market.time(18, hour) for hour in range(16, 20)],
        zone="J",
        reliability_cost=21_000,
        subzone_load_mwh=6_200,
    )
    rates = {
        "schedule_1_injection_rate": 0.35,
        "schedule_1_withdrawal_rate": 0.92,
        "voltage_load_rate": 0.45,
    }
    supplier.add("settings", setting=list(rates), value=list(rates.values()))
    west = market.da_services["reserve30"][:24]
    shadow = {f"sp_{n}": 0.0 for n in range(1, 10)} | {
        "sp_1": west,
        "sp_5": np.round(market.da_services["nonsync"][:24] - west, 2),
        "sp_6": np.round(market.da_services["spin"] - market.da_services["nonsync"], 2)[:24],
    }
    supplier.add("shadow_prices", market="DA", time=market.hours[:24], **shadow)
    supplier.add("labels", label="Balancing Market Energy", charges="rt_energy")
