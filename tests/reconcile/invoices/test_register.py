from datetime import date

import pytest
from openpyxl import load_workbook

from shadowbook import ShadowbookError
from shadowbook.model.market_time import Span
from tests.command_line import invoke
from tests.reconcile.invoices.fleet import JUNE, adjustment, bill, findings, hourly, line, weeks
from tests.support import write


def register(book):
    return [
        (str(one.span), one.state, one.claimed / 100, one.recovered / 100, one.outstanding / 100)
        for one in book.invoices.disputes()
    ]


@pytest.fixture
def disputed(book):
    bill(book, *weeks(0, 900), line("2025-06-06", "2025-05-26/2025-05-31", 6 * 1_170 - 50))
    for month in ("2025-05", JUNE):
        book.review.track(findings(book, month)[0], "disputed", "Short")
    return book


def test_a_dispute_is_followed_until_it_is_paid(disputed):
    may, week = ("2025-05-26/2025-05-31", "disputed", 50, 0, 50), "2025-06-07/2025-06-13"
    assert register(disputed) == [may, (week, "disputed", 900, 0, 900)]
    bill(disputed, adjustment("2025-11-07", JUNE, 600, version=2))
    assert register(disputed)[1] == (week, "disputed", 900, 600, 300)
    bill(disputed, adjustment("2025-12-05", week, 300, version=3))
    assert register(disputed) == [may, (week, "recovered", 900, 900, 0)]


def test_a_change_in_our_own_figure_recovers_nothing(disputed):
    text = "hour_beginning,ptid,lbmp\n2025-06-09 10:00,61757,-83\n"  # 10 MW at $90 less
    disputed.import_files(write(disputed.path.parent / "damlbmp 2.csv", text))
    assert register(disputed)[1][2:] == (900, 0, 0)
    assert "Our own figure has changed" in disputed.invoices.disputes()[1].history[-1][1]


def test_its_ticket_dates_and_history(disputed):
    desk, sent = disputed.invoices, date(2025, 6, 20)
    desk.file_dispute(desk.disputes()[1], ticket="T-7", sent_on=sent, remark="Rang them")
    assert desk.ticket(findings(disputed)[0]) == "T-7"
    with pytest.raises(ShadowbookError, match="before the dispute was sent"):
        desk.file_dispute(desk.disputes()[1], answered_on=date(2025, 6, 19))
    desk.file_dispute(desk.disputes()[1], state="resolved")
    dispute = desk.disputes()[1]
    assert (dispute.ticket, dispute.sent_on, dispute.outstanding) == ("T-7", sent, 0)
    assert dispute.history[0] == (sent, "Sent to NYISO.")
    assert {"Marked disputed.", "Marked resolved.", "Rang them"} < {t for _, t in dispute.history}
    assert findings(disputed)[0].state == "resolved"


def test_findings_tracked_by_the_first_release_are_in_it(book):
    bill(book, *hourly({("North", 3): 10, ("North", 4): 20}))

    def entry(day, short):
        start, shadow = Span.parse(f"{JUNE}-0{day}T09:00").start, (100 + day) * 1000.0
        row = {"resource": "North", "charge": "da_energy", "grain": 1, "start": start}
        row |= {"shadow": shadow, "billed": shadow - short}
        return {"state": "disputed", "note": "Sent", "row": row, "difference": short}

    keys = [f"north|da_energy|{JUNE}-0{day}T09:00-04:00" for day in (3, 4)]
    entries = dict(zip(keys, (entry(3, 1000.0), entry(4, 2000.0)), strict=True))
    book.file.documents(f"findings {JUNE}").update(entries)
    assert register(book) == [("2025-06-03/2025-06-04", "disputed", 30, 0, 30)]
    assert register(bill(book, adjustment("True-up", JUNE, 30)))[0][1:] == ("recovered", 30, 30, 0)


def test_the_command_and_the_export(disputed, tmp_path):
    assert (
        invoke("disputes", disputed.path, 2, "--ticket", "T-7", "--sent", "2025-06-20").exit_code
        == 0
    )
    last = invoke("disputes", disputed.path, "--csv").stdout.splitlines()[-1]
    assert last.endswith("disputed,T-7,2025-06-20,,2025-12-07,900.00,0.00,900.00,Short")
    assert invoke("disputes", disputed.path, 3).exit_code == 2
    disputed.invoices.write_register(tmp_path / "register.xlsx")
    sheet = load_workbook(tmp_path / "register.xlsx", data_only=True)["Disputes"]
    assert [cell.value for cell in sheet["K"]] == ["Claimed", 50, 900, 950]
