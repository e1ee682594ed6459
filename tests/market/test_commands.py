import pytest

from tests.command_line import invoke
from tests.market.auctions import MONTH, market_of


@pytest.fixture
def path(tmp_path):
    with market_of(tmp_path) as book:
        return book.file.path


def test_a_table_as_csv_and_its_working_for_people(path):
    result = invoke("market", "spot", path, MONTH, "--offer", 12, "--show", "awards", "--csv")
    assert result.stdout.splitlines() == [
        "resource,locality,unsold_mw,offered_mw,cleared_mw,price,revenue,note",
        "Unit,NYC,80,80,30,12.00,360000.00,No offer is on file.",
    ]
    assert result.exit_code == 0
    result = invoke("market", "withholding", path, MONTH, "--withhold", "nyc=30", "--working")
    assert "1.5 × 1.2 × 1,000 × 100" in result.stdout and "$180,000.00" in result.stdout
    assert "MST 23.4.5.4.2, tariff" in result.stdout and result.exit_code == 1


def test_curves_with_no_inputs_need_a_look(path):
    result = invoke("market", "curves", path, 2026)
    assert result.exit_code == 1 and "Enter the demand curve inputs" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["spot", MONTH, "--supply", "Ohio=5"], "is not like NYC=50"),
        (["spot", MONTH, "--offer", "nan"], "must be a number"),
        (["spot", MONTH, "--show", "cake"], "Choose prices, awards or ladder"),
        (["spot", MONTH, "--resource", "Other"], "no resource named"),
        (["curves", 2026, "--save"], "Nothing was saved"),
        (["agc", MONTH], "No resource has regulation"),
        (["reserves", MONTH], "no masked bids"),
    ],
)
def test_refusals(path, arguments, cause):
    result = invoke("market", arguments[0], path, *arguments[1:])
    assert result.exit_code == 2 and cause in result.stderr


def test_the_sample_answers_every_question(sample):
    desk, month = sample.market, "2026-11"
    studies = [desk.spot(month), desk.withholding(month), desk.external(month), desk.load(month)]
    studies += [desk.curves(2027), desk.area_control(month), desk.reserves(month)]
    studies.append(desk.net_revenue(desk.plants()[0], month))
    for sheet in (sheet for study in studies for sheet in study.sheets):
        assert sheet.rows and not any(row["lacks"] for row in sheet.rows), sheet.title
    assert "NYC" in [warning.zone for warning in desk.unoffered()]
