"""NYISO's Marketplace files, imported as they come."""

from decimal import Decimal

import pytest

from shadowbook import Book, Refused
from shadowbook.model.market_time import Grain, iso
from tests.files.marketplace.templates import download, line, schedule, stamp
from tests.support import SHARED, book_of, needs_shared, read_rows, write, write_rows

RESOURCES = "resource,type,ptid,uol_mw\nUnit,generator,23000,100\nTown,load,61757,\n"
SECRET = "s3cr3t,&pa55"


@pytest.fixture
def book(tmp_path):
    with book_of(tmp_path, resources=RESOURCES) as book:
        yield book


def held(book, kind, *columns):
    return [tuple(row[c] for c in columns) for row in book.file.ledger.records.rows(kind).records()]


def clocks(book, kind):
    return [iso(t, Grain.INTERVAL)[11:] for t in book.file.ledger.records.rows(kind).times]


def notes(report):
    return " ".join(map(str, report.warnings))


def test_gen_sch_gives_bids_and_awards_and_honours_each_status(book, tmp_path):
    rows = [
        schedule("06/02/2025 09:00", f50=50, f52=10, f53=3, f54=4, f55=5, f10=900, f43=1.5),
        schedule("06/02/2025 10:00", status="BID REJECTED"),
        schedule("06/02/2025 11:00", status="VALIDATION FAILED"),
        schedule("06/02/2025 12:00", status="VALIDATION PASSED"),
        schedule("06/02/2025 13:00", advisory="Y", f50=70),
        schedule("06/02/2025 09:00", "HAM", f50=80),
    ]
    book.import_files(download(tmp_path / "a.txt", "GEN_SCH", rows))
    columns = ("energy_mw", "spin_mw", "reserve30_mw", "regulation_mw")
    assert held(book, "schedules", *columns) == [(50, 10, 7, 5), (0, 0, 0, 0)]
    assert held(book, "bids", "market", "startup_cost", "spin_price", "row") == [
        ("DA", 900, 1.5, 4),
        ("RT", None, None, 9),
        ("DA", None, None, 5),
        ("DA", None, None, 7),
    ]


def test_a_resource_is_matched_by_its_ptid_even_in_the_same_import(tmp_path):
    rows = [schedule("06/02/2025 09:00", name="ACME_1", f50=50)]
    download(tmp_path / "in" / "a.txt", "GEN_SCH", rows)
    write(tmp_path / "in" / "z.csv", RESOURCES)
    book = book_of(tmp_path)
    assert "matched to Unit by PTID 23000" in notes(book.import_files(tmp_path / "in"))
    assert held(book, "schedules", "resource") == [("Unit",)]


@pytest.mark.parametrize(
    ("row", "promised", "cause"),
    [
        (schedule("06/02/2025 09:00"), 2, "DATA_ROWS line says 2 rows, and it has 1"),
        (schedule("06/02/2025 09:00")[:-8], 1, "row 4.*61 fields"),
        (schedule("06/02/2025 09:00", status="PENDING"), 1, "row 4.*'PENDING' is not"),
        (schedule("06/02/2025 09:10"), 1, "row 4.*is not an hour"),
        (schedule("06/02/2025 09:00", f11=9), 1, "row 4.*'9' is not 3, 4, 5 or 6"),
        (schedule("06/02/2025 09:00", f50="x"), 1, "row 4.*'x' is not a number"),
        (schedule("06/02/2025 09:00", f29=120, f41=30), 1, "eleven steps"),
        (schedule("11/02/2025 01:00"), 1, "EDT or EST"),
    ],
)
def test_a_faulty_download_is_refused_with_its_cause(book, tmp_path, row, promised, cause):
    with pytest.raises(Refused, match=cause):
        book.import_files(download(tmp_path / "a.txt", "GEN_SCH", [row], promised=promised))


@pytest.mark.parametrize("second", ["01:00", "25:00"])
def test_the_repeated_hour(book, tmp_path, second):
    hours = ("00:00", "01:00", second, "02:00")
    rows = [schedule(f"11/02/2025 {hour}", f50=n) for n, hour in enumerate(hours)]
    book.import_files(download(tmp_path / "a.txt", "GEN_SCH", rows))
    assert clocks(book, "schedules")[1:3] == ["01:00:00-04:00", "01:00:00-05:00"]
    assert held(book, "schedules", "energy_mw") == [(0,), (1,), (2,), (3,)]


@pytest.mark.parametrize("names", ["ab", "ba"])
def test_overlapping_downloads_count_once_and_the_later_holds(book, tmp_path, names):
    early = [schedule(f"06/02/2025 0{h}:00", f50=10) for h in (1, 2)]
    late = [schedule(f"06/02/2025 0{h}:00", f50=20, f30=25) for h in (2, 3)]
    download(tmp_path / "in" / f"{names[0]}.txt", "GEN_SCH", early, at="06/02/2025 09:00")
    download(tmp_path / "in" / f"{names[1]}.txt", "GEN_SCH", late, at="06/03/2025 09:00")
    book.import_files(tmp_path / "in")
    assert held(book, "schedules", "energy_mw") == [(10,), (20,), (20,)]
    assert held(book, "bids", "price_1") == [(20,), (25,), (25,)]
    assert book.import_files(tmp_path / "in").number is None


def rtd(path, *times, **cells):
    rows = [
        schedule(f"06/02/2025 {time}", "RTD", f50=10 + n, **{k: v[n] for k, v in cells.items()})
        for n, time in enumerate(times)
    ]
    return download(path, "GEN_RTD", rows)


def test_stamps_that_begin_their_intervals_take_their_ends_from_the_prices(book, tmp_path):
    prices = "Time Stamp,Name,PTID,LBMP ($/MWHr),Marginal Cost Losses ($/MWHr),"
    prices += "Marginal Cost Congestion ($/MWHr)\n"
    prices += "".join(
        f"06/02/2025 {t},U,23000,40,0,0\n" for t in ("00:05:00", "00:10:00", "00:12:30")
    )
    paths = [rtd(tmp_path / "a.txt", "00:00:00", "00:05:00", "00:10:00")]
    report = book.import_files([*paths, write(tmp_path / "20250602realtime_gen.csv", prices)])
    assert "stamps begin" in notes(report)
    assert [time[:8] for time in clocks(book, "dispatch")] == ["00:05:00", "00:10:00", "00:12:30"]
    assert held(book, "dispatch", "base_point_mw") == [(10,), (11,), (12,)]


@pytest.mark.parametrize(
    ("times", "bid_ids", "first"),
    [
        (("00:05:00", "00:10:00"), (1, 1), "00:05:00"),
        (("09:55:00", "10:00:00", "10:05:00"), (1, 1, 2), "09:55:00"),
        (("09:55:00", "10:00:00", "10:05:00"), (1, 2, 2), "10:00:00"),
    ],
)
def test_the_edges_of_the_day_or_the_bids_tell_the_stamps(book, tmp_path, times, bid_ids, first):
    book.import_files(rtd(tmp_path / "a.txt", *times, f49=bid_ids))
    assert clocks(book, "dispatch")[0][:8] == first


def test_stamps_that_could_be_either_are_refused(book, tmp_path):
    with pytest.raises(Refused, match="begins or ends"):
        book.import_files(rtd(tmp_path / "a.txt", "09:10:00", "09:15:00"))


@pytest.mark.parametrize("order", [1, -1])
def test_base_points_and_output_make_one_row(book, tmp_path, order):
    output = "resource,interval_ending,actual_mw\nUnit,2025-06-02 00:05:00,9.5\n"
    for path in [rtd(tmp_path / "a.txt", "00:05:00"), write(tmp_path / "b.csv", output)][::order]:
        book.import_files(path)
    assert held(book, "dispatch", "base_point_mw", "actual_mw") == [(10, 9.5)]


def upload(row, joint="\n"):
    header = ["BID_TYPE=GEN_BID&", "USERID=analyst&", f"PASSWORD={SECRET}&", "DATA_ROWS=1&"]
    return joint.join([*header, row])


BID = {"f1": 23000, "f2": "11/2/2025 00:00", "f3": 4, "f4": "DAM", "f6": 90, "f11": 4, "f12": 40}


@pytest.mark.parametrize(("width", "joint"), [(66, "\r\n"), (67, "\n"), (67, "")])
def test_an_upload_stands_for_its_hours_and_leaves_no_password(book, tmp_path, width, joint):
    row = line(width, **BID, f61="S", f62=-20, **{f"f{width - 2}": "N", f"f{width}": -15})
    report = book.import_files(write(tmp_path / "a.txt", upload(row, joint)))
    columns = ("resource", "mode", "self_commit_mw", "lower_limit_mw", "csr_withdrawal_mw")
    assert held(book, "bids", *columns) == [("Unit", "self_flexible", 40, -20, -15)] * 4
    assert clocks(book, "bids")[-1] == "02:00:00-05:00"
    assert "pa55" not in notes(report) and b"pa55" not in book.path.read_bytes()


@pytest.mark.parametrize(
    "text",
    [
        upload("too,short"),
        upload(line(67, **BID)).replace("GEN_BID", "LOAD_BID"),
        upload(line(67, **BID)).replace("BID_TYPE=GEN_BID&\n", ""),
        upload(line(67, **BID)).replace("DATA_ROWS=1&", ""),
        f"USERID=a&PASSWORD={SECRET}&QUERY_TYPE=GEN_OUT",
        f"password = {SECRET}\nresource,type\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_no_message_quotes_a_password(book, tmp_path, text, encoding):
    (tmp_path / "a.csv").write_text(text, encoding=encoding)
    try:
        said = notes(book.import_files(tmp_path / "a.csv"))
    except Refused as refused:
        said = str(refused)
    assert said and "s3cr3t" not in said and "pa55" not in said
    assert b"pa55" not in book.path.read_bytes()


def test_a_bid_that_failed_validation_is_withdrawn(book, tmp_path):
    book.import_files(write(tmp_path / "a.txt", upload(line(67, **BID | {"f2": "6/2/2025 08:00"}))))
    rows = [schedule("06/02/2025 09:00", status="VALIDATION FAILED")]
    book.import_files(download(tmp_path / "b.txt", "GEN_SCH", rows))
    assert [time[:2] for time in clocks(book, "bids")] == ["08", "10", "11"]


def transaction(number, mw, status="BID ACCEPTED", market="DAM"):
    ends = {"f2": "ACME_1", "f3": 23000, "f4": "Town", "f5": 900320}
    return line(27, f1="06/02/2025 09:00", **ends, f6=market, f19=number, f23=mw, f26=status)


def test_transactions_from_several_downloads_add_up_at_both_ends(book, tmp_path):
    load = line(22, f1="Town", f2=900320, f3="06/02/2025 09:00", f5=100, f18=30, f21="BID ACCEPTED")
    book.import_files(
        [
            download(tmp_path / "a.txt", "TRAN_SCH", [transaction(1, 10)], at="06/01/2025 12:00"),
            download(
                tmp_path / "b.txt",
                "TRAN_SCH",
                [transaction(2, 5), transaction(3, 9, "BID REJECTED")],
            ),
            download(tmp_path / "c.txt", "GEN_SCH", [schedule("06/02/2025 09:00", f50=50)]),
            download(tmp_path / "d.txt", "LOAD_SCH", [load]),
        ]
    )
    assert sorted(held(book, "schedules", "resource", "energy_mw", "bilateral_mw")) == [
        ("Town", 145, 15),
        ("Unit", 50, 15),
    ]


@pytest.mark.parametrize("width", [68, 69])
def test_details_fill_blanks_and_add_resources(book, tmp_path, width):
    spin = {f"f{n}": "N" for n in range(width - 13, width + 1)} | {f"f{width - 8}": "Y"}
    rows = [
        line(width, f1=name, f2=kind, f5="CAPITL", f8="A contact", f15=ptid, f16=90, f17=95, **spin)
        for name, kind, ptid in (("ACME_1", "UTILITY", 23000), ("Hill", "WIND", 23001))
    ]
    book.import_files(download(tmp_path / "a.txt", "GEN_DETAIL", rows))
    found = sorted(held(book, "resources", "resource", "type", "zone", "uol_mw", "spin_eligible"))
    assert (found[0], found[2]) == (
        ("Hill", "wind", "CAPITL", 95, 1),
        ("Unit", "generator", "CAPITL", 100, 1),
    )
    assert b"A contact" not in book.path.read_bytes()


def test_commitment_data_and_outages(book, tmp_path):
    outage = '"Unit",100,90,20,”06/02/2025 08:30",”06/03/2025 00:00",40,”NO REASON”'
    committed = line(33, f1="Unit", f2=23000, f3=5, f4=2, f7=8, f13=11000)
    book.import_files(
        [
            download(tmp_path / "a.txt", "GEN_OUT", [outage]),
            download(tmp_path / "b.txt", "U_COMM", [committed]),
        ]
    )
    assert (
        held(book, "outages", "outage_mw") == [(40,)] and clocks(book, "outages")[0][:5] == "08:30"
    )
    columns = ("min_run_hours", "min_down_hours", "start_offline_1", "start_cost_1")
    assert held(book, "commitment", *columns) == [(5, 2, 8, 11000)]


@needs_shared
def test_the_guides_examples_import(tmp_path):
    book = book_of(tmp_path)
    book.import_files(sorted((SHARED / "nyiso" / "mis").glob("*.txt")))
    assert held(
        book, "bids", "resource", "mw_3", "price_1", "opportunity_1", "csr_withdrawal_mw"
    ) == [
        ("SUBZ_900101_38_GEN", 25, 10, None, None),
        ("UNIT_1", 91, 17.24, 6.64, -15),
    ]


_MODES = {"iso_flexible": 3, "self_flexible": 4, "self_fixed": 5, "iso_fixed": 6}
_BID = {
    "uol_normal_mw": 6,
    "uol_emergency_mw": 7,
    "startup_cost": 10,
    "min_gen_mw": 16,
    "min_gen_cost": 17,
}
_BID |= {f"mw_{n}": 17 + n for n in range(1, 12)} | {f"price_{n}": 29 + n for n in range(1, 12)}
_BID |= {"nonsync_price": 42, "spin_price": 43, "reserve30_price": 45, "regulation_mw": 46}
_BID |= {"regulation_price": 47, "movement_price": 48}
_AWARDS = {"nonsync_mw": 51, "spin_mw": 52, "reserve30_mw": 54, "regulation_mw": 55}


@needs_shared
@pytest.mark.parametrize("begins", [False, True])
def test_a_dated_case_rewritten_as_downloads_settles_to_the_same_cents(tmp_path, begins):
    case, folder = SHARED / "cases" / "2019-05-30", tmp_path / "in"
    bids, awards, dispatch = (
        read_rows(case / "input" / f"{n}.csv") for n in ("bids", "schedules", "dispatch")
    )
    awards = {(row["resource"], row["hour_beginning"]): row for row in awards}

    def cells(row, places):
        return {f"f{n}": row.get(name, "") for name, n in places.items()}

    rows = []
    for bid in bids:
        award = (
            awards.pop((bid["resource"], bid["hour_beginning"]), None)
            if bid["market"] == "DA"
            else None
        )
        fields = cells(bid, _BID) | cells(award or {}, {"energy_mw": 50, **_AWARDS})
        market, status = (
            {"DA": "DAM", "RT": "HAM"}[bid["market"]],
            "BID ACCEPTED" if award else "BID REJECTED",
        )
        rows.append(
            schedule(
                stamp(bid["hour_beginning"]),
                market,
                bid["resource"],
                status=status,
                f11=_MODES[bid["mode"]],
                **fields,
            )
        )
    assert not awards
    download(folder / "sch.txt", "GEN_SCH", rows)
    rows, previous = [], {}
    for row in dispatch:
        name, end = row["resource"], row["interval_ending"]
        time, previous[name] = previous.get(name, "2019-05-30 00:00:00") if begins else end, end
        rows.append(
            schedule(stamp(time, True), "RTD", name, **cells(row, {"base_point_mw": 50, **_AWARDS}))
        )
    download(folder / "rtd.txt", "GEN_RTD", rows)
    own = ("resource", "interval_ending", "actual_mw", "agc_mw", "performance_index", "movement_mw")
    write_rows(folder / "output.csv", [{name: row[name] for name in own} for row in dispatch])
    replaced = ("bids", "schedules", "dispatch")
    with Book.open(tmp_path / "a.shadowbook", create=True) as book:
        book.import_files(
            [folder, *(p for p in (case / "input").iterdir() if p.stem not in replaced)]
        )
        lines = book.settle("2019-05-30")
    expected = {
        (r["resource"], r["charge"], r["period"]): Decimal(r["amount"])
        for r in read_rows(case / "expected.csv")
    }
    found = {
        (r.resource, r.charge, r.period): r.amount for r in lines.itertuples() if r.amount != 0
    }
    assert found == expected


def test_a_rejected_bid_has_no_award_whatever_its_schedule_shows(book, tmp_path):
    row = schedule("06/02/2025 09:00", status="BID REJECTED", f50=50)
    book.import_files(download(tmp_path / "a.txt", "GEN_SCH", [row]))
    assert book.file.ledger.records.rows("schedules")["energy_mw"].tolist() == [0]


def test_a_run_that_stops_on_the_hour_is_judged_by_its_bids(book, tmp_path):
    bids = {"06:50": 1, "06:55": 1, "07:00": 2, "07:05": 2, "07:55": 2, "08:00": 3}
    rows = [schedule(f"06/02/2025 {at}:00", "RTD", f49=bid, f50=9) for at, bid in bids.items()]
    report = book.import_files(download(tmp_path / "a.txt", "GEN_RTD", rows))
    assert any("stamps begin" in note.cause for note in report.warnings)


@pytest.mark.parametrize("together", [False, True])
def test_an_older_download_does_not_bring_back_a_bid_that_failed(book, tmp_path, together):
    def at(name, hour, status):
        rows = [schedule("06/02/2025 09:00", status=status)]
        return download(tmp_path / name, "GEN_SCH", rows, at=f"06/01/2025 {hour}:00")

    files = [at("a.txt", "03", "VALIDATION FAILED"), at("b.txt", "02", "VALIDATION PASSED")]
    for some in [files] if together else files:
        book.import_files(some)
    assert clocks(book, "bids") == []
    assert book.import_files(files).number is None
    book.import_files(at("c.txt", "04", "VALIDATION PASSED"))
    assert len(clocks(book, "bids")) == 1
