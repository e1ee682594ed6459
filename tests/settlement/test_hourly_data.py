"""The sample's kinds of unit, settled from hourly data and from whole inputs."""

from datetime import date

from shadowbook import Book
from shadowbook.model.certainty import Certainty
from shadowbook.model.market_time import Span
from shadowbook.sample import resources
from shadowbook.sample.market import Market
from shadowbook.sample.supplier import Supplier
from tests.support import SHARED, needs_shared

LINE = ["resource", "charge", "start"]


def compared(folder, paths, month):
    """Each line without dispatch and events, beside its true amount."""
    lines = []
    for name, left_out in (("whole", ()), ("hourly", ("dispatch", "events"))):
        with Book.open(folder / f"{name}.shadowbook", create=True) as book:
            book.import_files([path for path in paths if path.stem not in left_out])
            lines.append(book.file.ledger.lines(month))
    true = lines[0][[*LINE, "cents"]].rename(columns={"cents": "true"})
    return lines[1].merge(true, "left", LINE).fillna({"true": 0})


def misses(lines):
    """By resource, how far the month of real-time energy is out, as a share of its gross."""
    energy = lines[lines["charge"] == "rt_energy"]
    assert (energy["certainty"] <= Certainty.RANGED).all()
    assert ((energy["low"] <= energy["true"]) & (energy["true"] <= energy["high"])).all()
    return {
        name: abs(own["cents"].sum() - own["true"].sum()) / own["true"].abs().sum()
        for name, own in energy.groupby("resource")
    }


def test_the_true_amount_is_inside_every_range_and_the_month_is_close(tmp_path):
    month = Span.of_month(date(2026, 2, 1))
    supplier = Supplier(Market(month), seed=5)
    for add in (resources.combined_cycle, resources.wind, resources.battery, resources.peaker):
        add(supplier)
    supplier.market.write(tmp_path)
    supplier.write(tmp_path)
    found = misses(compared(tmp_path, list(tmp_path.glob("*.csv")), month))
    # Hourly data does not show just when a peaker started, or how a battery tracked its signal.
    assert found.pop(resources.PEAKER) < 0.1 and found.pop(resources.BATTERY) < 0.05
    assert len(found) == 2 and max(found.values()) < 0.02


@needs_shared
def test_the_worked_month_from_hourly_data_is_within_two_percent(tmp_path):
    paths = list((SHARED / "cases" / "2024-11" / "input").iterdir())
    lines = compared(tmp_path, paths, Span.parse("2024-11"))
    assert len(misses(lines)) == 3 and max(misses(lines).values()) < 0.02
    guarantees = lines[lines["charge"] == "da_bpcg"]
    assert len(guarantees) == 9 and guarantees["cents"].tolist() == guarantees["true"].tolist()
