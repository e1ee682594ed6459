"""NYISO's real files."""

import zipfile

import pandas as pd
import pytest

from shadowbook.model.market_time import Span
from tests.support import SHARED, book_of, needs_shared

pytestmark = needs_shared
NYISO = SHARED / "nyiso"


@pytest.mark.parametrize("month", ["2024-03", "2024-04", "2024-11"])
def test_our_hourly_price_is_within_a_cent_of_nyisos(tmp_path, month):
    book, stem = book_of(tmp_path), NYISO / "prices" / f"{month.replace('-', '')}01"
    book.import_files(f"{stem}realtime_zone_csv.zip")
    with zipfile.ZipFile(f"{stem}rtlbmp_zone_csv.zip") as archive:
        posted = pd.concat(pd.read_csv(archive.open(name)) for name in sorted(archive.namelist()))
    ours, theirs = book.prices(month, "rt"), posted.sort_values("PTID", kind="stable")
    assert len(ours) == len(theirs) == 15 * len(Span.parse(month).hours())
    assert abs(ours["lbmp"].to_numpy() - theirs["LBMP ($/MWHr)"].to_numpy()).max() <= 0.01


def test_the_unfinished_day_is_flagged_and_its_look_ahead_is_not_kept(tmp_path):
    book = book_of(tmp_path)
    report = book.import_files(NYISO / "prices" / "20250301realtime_zone_csv.zip")
    assert any("2025-03-05 is unfinished" in warning.cause for warning in report.warnings)
    assert book.prices("2025-03-05", "rt")["hour_beginning"].max() == "2025-03-05T09:00-05:00"


def test_a_daily_file_and_then_its_monthly_zip(tmp_path):
    book = book_of(tmp_path)
    book.import_files(NYISO / "prices" / "20240413realtime_zone.csv")
    before = book.prices("2024-04-13", "rt")
    report = book.import_files(NYISO / "prices" / "20240401realtime_zone_csv.zip")
    assert not any(file.changed or file.withdrawn for file in report.files)
    book.file.set_undone(1, True)
    assert book.prices("2024-04-13", "rt").equals(before)


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("oasis/OASIS_Day-Ahead_Market_Ancillary_Services.csv", "da_ancillary"),
        ("oasis/OASIS_Real_Time_Dispatch_Ancillary_Services.csv", "rt_ancillary"),
        ("oasis/OASIS_Real_Time_Dispatch_Zonal_LBMP.csv", "rt_lbmp"),
        ("resaved/OASIS_Day-Ahead_Market_Zonal_LBMP.csv", "da_lbmp"),
        ("resaved/20220718rt.csv", "rt_lbmp"),
    ],
)
def test_other_layouts_are_read_whole(read, name, kind):
    rows = read.rows(NYISO / name)
    assert (rows.table.kind, len(rows)) == (kind, len(pd.read_csv(NYISO / name)))


def test_what_cannot_be_told_or_settled_on(read):
    assert "advisory" in read.refusal(NYISO / "resaved/OASIS_Real_Time_Commitment_Zonal_LBMP.csv")
    assert "--market" in read.refusal(NYISO / "resaved/20220718da.csv")
    assert read.rows(NYISO / "resaved/20220718da.csv", market="da").table.kind == "da_lbmp"
