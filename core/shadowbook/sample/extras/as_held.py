"""Two units of which the Supplier holds less than NYISO does."""

from pathlib import Path

import numpy as np
import pandas as pd

from shadowbook.model.parameters import Settings
from shadowbook.model.rows import Rows
from shadowbook.model.tables import table
from shadowbook.rules.catalogue import all_charges
from shadowbook.rules.facts import Facts
from shadowbook.sample.market import Market
from shadowbook.sample.resources import combined_cycle, wind
from shadowbook.sample.supplier import Supplier
from shadowbook.settlement.engine import settle
from shadowbook.settlement.ledger import Ledger
from shadowbook.settlement.overlay import Overlay
from shadowbook.settlement.settled import lines_frame

HOURLY_ONLY, OWN_HISTORIAN = "Cedar Mill Cogen", "Lantern Hill Wind"
_READING_ERROR = 0.002
#: The wind farm's real-time energy is billed on this share of its meter, all month.
_METER_SHARE = 0.997


def _as_nyiso_has_them(market: Market) -> Supplier:
    whole = Supplier(market, seed=13)
    combined_cycle(whole, HOURLY_ONLY)
    wind(whole, OWN_HISTORIAN)
    return whole


def write(supplier: Supplier, folder: Path) -> None:
    whole = _as_nyiso_has_them(supplier.market)
    for kind in ("resources", "bids", "schedules", "meter", "events"):
        held = whole.table(kind).drop(columns="spin_mw", errors="ignore")
        supplier.add(kind, **{str(name): values for name, values in held.items()})
    dispatch = whole.table("dispatch")
    own = dispatch[dispatch["resource"] == OWN_HISTORIAN]
    noise = whole.random.normal(1, _READING_ERROR, len(own))
    supplier.dispatch(
        OWN_HISTORIAN,
        own["base_point_mw"].to_numpy(),
        actual_mw=own["actual_mw"].to_numpy() * noise,
    )


def _read_low(meter: Rows) -> Rows:
    return meter.with_columns(injection_mwh=meter["injection_mwh"] * _METER_SHARE)


def billed_lines(ledger: Ledger, market: Market, settings: Settings) -> pd.DataFrame:
    """The month's lines, with these two units' worked out from NYISO's inputs and readings."""
    dispatch = _as_nyiso_has_them(market).table("dispatch").drop(columns="spin_mw")
    columns = {str(name): values.to_numpy() for name, values in dispatch.items()}
    rows = Rows(table("dispatch"), {**columns, "row": np.arange(len(dispatch))})
    records = Overlay(ledger.records, instead={"dispatch": rows})
    names = [HOURLY_ONLY, OWN_HISTORIAN]
    facts = [Facts(ledger.resources[name], market.month, records, settings) for name in names]
    theirs = lines_frame(settle(each, all_charges()) for each in facts)  # amounts alone
    ours = ledger.lines(market.month)
    low = facts[1].variant(Overlay(records, changed={"meter": _read_low}), settings)
    leans = (theirs["resource"] == OWN_HISTORIAN) & (theirs["charge"] == "rt_energy")
    parts = [ours[~ours["resource"].isin(names)], theirs[~leans]]
    return pd.concat([*parts, lines_frame([settle(low, ["rt_energy"])])], ignore_index=True)
