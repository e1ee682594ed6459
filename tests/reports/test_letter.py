import shutil
import subprocess
from datetime import date

import openpyxl
import pytest

from shadowbook import ShadowbookError
from shadowbook.model.company import Company
from shadowbook.model.market_time import Span
from shadowbook.reports.disputes.letter_pdf import write_letter_pdf
from shadowbook.sample.build import MONTH
from tests.command_line import invoke

needs_reader = pytest.mark.skipif(not shutil.which("pdftotext"), reason="poppler is not installed")


def pages(path):
    text = subprocess.run(["pdftotext", path, "-"], check=True, capture_output=True).stdout
    return [" ".join(page.split()) for page in text.decode().split("\f")[:-1]]


def bill(unit, charge, hour, amount):
    return unit.add(
        "statement", resource="Unit", charge=charge, period=unit.at(hour), amount=amount
    )


def letter_of(unit, today=date(2025, 7, 10)):
    unit.book.icap.fix_today(today)
    check = unit.book.check(unit.day)
    return unit.book.papers.letter(check, unit.book.review.findings(check))


@pytest.fixture
def short(scene):
    """50 MW at $30 in two hours, billed $100 and $150 short."""
    unit = scene().bid().schedule([9, 10], 50).run([9, 10], 50)
    unit.meter(unit.hours, 0).meter([9, 10], 50)
    return bill(bill(unit, "da_energy", 9, 1400), "da_energy", 10, 1350)


@needs_reader
def test_the_letter_gives_what_nyiso_needs_on_one_page(short, tmp_path):
    company = Company("Łódź <b>Power</b> & Co\uffff", "LODZ", "1 Main St\nTroy", "Our desk")
    short.book.setup.set_company(company)
    result = invoke("dispute", short.book.path, short.day, tmp_path / "June.pdf")
    (page,) = pages(tmp_path / "June.pdf")
    for words in (
        *("Lódz <b>Power</b> & Co", "1 Main St, Troy", "Our desk", "version 1.0", "PTID 61757"),
        *("MST 4.2.6", "Mon 2 Jun 2025", "HB 09 to 10 EDT", "2,750.00", "3,000.00"),
        *("underpaid by $250.00", "Please correct it", "June attachment.xlsx"),
    ):
        assert words in page
    attachment = openpyxl.load_workbook(tmp_path / "June attachment.xlsx", data_only=True)
    assert [row[4:7] for row in attachment["Lines"].values][1:] == [
        (1400, 1500, 100),
        (1350, 1500, 150),
        (2750, 3000, 250),
    ]
    assert result.exit_code == 0


def test_a_claim_stops_at_the_near_end_of_the_range(scene):
    unit = scene(readings="own", stray_percent=1).bid().run(9, 50, 49).drop("rtasp")
    (line,) = unit.book.settle(unit.day).query("charge == 'rt_energy'").itertuples()
    assert line.low < line.amount == 49 * 40
    letter = letter_of(bill(unit, "rt_energy", 9, 1500))
    (part,) = letter.claims[0].parts
    assert (part.billed, part.expected) == (150_000, line.low * 100)
    assert "at least" in letter.sums and "the least that our data allows" in letter.items[0].text


def test_an_overpayment_is_owned_up_to_apart_from_what_is_claimed(short):
    letter = letter_of(bill(short.drop("statement", 1), "da_energy", 10, 1540))
    assert letter.totals == {"Underpaid": 10_000, "Overpaid": -4_000}


def test_a_reconstructed_rule_is_warned_of_and_not_called_the_tariffs(short):
    assert letter_of(short).warnings == []
    short.bid(regulation_mw=10).schedule(9, 50, regulation_mw=0)
    short.run(9, 50, agc_mw=50, regulation_mw=10, movement_mw=0)
    book = bill(short.run(9, 50, performance_index=1), "rt_regulation", 9, 20).book
    assert len(letter_of(short).claims) == 1  # a pickup that is not on file would explain it
    book.review.deny_events(book.review.findings(book.check(short.day))[-1])
    letter = letter_of(short)
    (warning,) = letter.warnings
    assert "Item 2 rests on a reconstructed rule: “Real-time regulation" in warning
    assert "as we understand it" in letter.items[1].text


def test_rewording_is_kept_until_the_figures_change(short):
    letter = letter_of(short)
    letter.items[0].text, letter.closing.text = "Pay the $250.", "Thank you."
    short.book.papers.keep_words(letter)
    assert letter_of(short).items[0].text == "Pay the $250."
    short.book.data.edit(
        "schedules", [{"resource": "Unit", "hour_beginning": short.at(9), "energy_mw": "51"}]
    )
    again = letter_of(short)
    assert "Pay" not in " ".join(item.text for item in again.items)
    assert again.closing.text == "Thank you."


def test_with_nothing_to_dispute_nothing_is_written(scene, tmp_path):
    unit = bill(scene().bid().schedule(9, 50).run(9, 50), "da_energy", 9, 1500)
    with pytest.raises(ShadowbookError, match="no finding to dispute"):
        letter_of(unit)


def test_a_letter_is_not_left_without_its_attachment(short, tmp_path):
    (tmp_path / "June attachment.xlsx").mkdir()
    with pytest.raises(ShadowbookError, match="cannot be written"):
        short.book.papers.write_letter(tmp_path / "June.pdf", letter_of(short))
    assert not list(tmp_path.glob("*.pdf"))


@needs_reader
def test_the_samples_letter_is_two_pages_in_nyisos_terms(sample, tmp_path):
    check = sample.check(MONTH)
    findings = sample.review.findings(check)
    sample.review.track(findings[0], note="A private remark")
    letter = sample.papers.letter(check, sample.review.findings(check))
    assert all(abs(claim.cents) <= abs(claim.finding.at_least) for claim in letter.claims)
    _, attachment = sample.papers.write_letter(tmp_path / "letter.pdf", letter)
    first, second = pages(tmp_path / "letter.pdf")
    book = openpyxl.load_workbook(attachment, read_only=True)
    cells = " ".join(str(row) for name in ("Findings", "Lines") for row in book[name].values)
    for ours in ("setting ", "Deviation basis", ".csv", "private", "Shadow"):
        assert ours not in first + second + cells
    assert "NYISO's record of the meter and base point" in first + second
    assert "Made-up" in first and "Sincerely" in second and "Please acknowledge" in second


def test_a_workbook_by_itself_says_and_claims_only_what_its_letter_does(scene, tmp_path):
    unit = scene(readings="own", stray_percent=1).bid().run(9, 50, 49).drop("rtasp")
    (line,) = unit.book.settle(unit.day).query("charge == 'rt_energy'").itertuples()
    letter = letter_of(bill(unit, "rt_energy", 9, 1500))
    letter.items[0].text = "Please look again."
    unit.book.papers.write_letter(tmp_path / "pack.xlsx", letter)
    book = openpyxl.load_workbook(tmp_path / "pack.xlsx")
    _, (text, amount, *_) = book["Findings"].values
    assert text.endswith("). Please look again.") and "$" not in text
    assert amount == float(line.low - 1500) < 49 * 40 - 1500
    assert (book["Lines"]["K1"].value, book["Lines"]["K2"].value) == ("Note", None)


def test_a_few_scattered_hours_are_named(short):
    short.schedule(15, 50).run(15, 50).meter(15, 50)
    (claim,) = letter_of(bill(short, "da_energy", 15, 1300)).claims
    assert claim.parts[0].period == "Mon 2 Jun 2025\nHB 09, 10 and 15 EDT"


@pytest.mark.parametrize(
    ("billed", "fate"), [(1500 + 2100, "left out"), (3600 - 600, "billed with its sign reversed")]
)
def test_a_longer_line_is_put_to_nyiso_by_the_hour_that_explains_it(scene, billed, fate):
    unit = scene(days=3).bid().schedule(9, 50).schedule(33, 20).schedule(57, 70)
    days = {"period": "2025-06-02", "period_end": "2025-06-04"}
    unit.add("statement", resource="Unit", charge="da_energy", amount=billed, **days)
    check = unit.book.check("2025-06")
    findings = [f for f in unit.book.review.findings(check) if f.charges == "Day-Ahead energy"]
    (item,) = unit.book.papers.letter(check, findings).items
    assert item.text.startswith(
        f"The total is as if the amount for Tue 3 Jun 2025, 09:00 EDT were {fate}. Please"
    )


@needs_reader
def test_the_signature_never_has_a_page_to_itself(short, tmp_path):
    letter = letter_of(bill(short.drop("statement", 1), "da_energy", 10, 1540))
    lasts = []
    for lines in range(14, 34, 3):
        letter.opening.text = "\n".join(["Words."] * lines)
        write_letter_pdf(tmp_path / "June.pdf", letter, "June.xlsx")
        lasts.append(pages(tmp_path / "June.pdf")[-1])
    assert "Page 1" in lasts[0] and "Page 2" in lasts[-1]
    assert all("Overpaid in all" in page and "Sincerely" in page for page in lasts)


def test_a_window_that_has_closed_is_warned_of(short, tmp_path):
    short.book.icap.fix_today(date(2027, 1, 1))
    said = invoke("dispute", short.book.path, short.day, tmp_path / "late.xlsx").stderr
    assert "window to challenge June 2025 closed on" in said and "is reconstructed" in said
    short.book.review.set_month(Span.parse("2025-06"), challenge_by=date(2027, 1, 1))
    assert letter_of(short, date(2027, 1, 1)).warnings == []
    assert letter_of(short, date(2027, 1, 2)).warnings == [
        "The window to challenge June 2025 closed on Fri 1 Jan 2027, so NYISO may refuse this."
    ]
