"""Two sales for one month, in two files."""

import pytest

from shadowbook import Refused
from tests.command_line import invoke
from tests.support import book_of, write

HEAD = "resource,month,auction,ucap_mw,price"


@pytest.fixture
def sell(tmp_path):
    """Imports a file of sales for July, and gives the month's revenue in thousands."""
    book = book_of(tmp_path, resources="resource,type,ptid\nUnit,generator,61757\n")

    def sell(name, *sales, more="", **answers):
        rows = "".join(f"\nUnit,2025-07,{sale}" for sale in sales)
        book.import_files(write(tmp_path / f"{name}.csv", HEAD + more + rows), **answers)
        return book.settle("2025-07").query("charge == 'capacity'")["amount"].sum() / 1000

    sell.book = book
    return sell


@pytest.mark.parametrize(
    ("column", "first", "second"),
    [
        ("sold_on", "2025-05-12", "2025-06-10"),
        ("sale_number", 1, 2),
        ("Auction date", "5/14/2025", "6/16/2025"),
    ],
)
def test_sales_told_apart_add_up_and_each_can_be_corrected(sell, column, first, second):
    sell("may", f"monthly,10,3,{first}", more=f",{column}")
    assert sell("june", f"monthly,5,4,{second}", more=f",{column}") == 30 + 20
    assert sell("fixed", f"monthly,6,4,{second}", more=f",{column}") == 30 + 24


@pytest.mark.parametrize(("answer", "revenue"), [("add", 30 + 20), ("replace", 20)])
def test_otherwise_the_user_is_asked_once(sell, answer, revenue):
    sell("may", "monthly,10,3")
    with pytest.raises(Refused, match=r"may.csv, row 2, already has a monthly sale of 10 MW"):
        sell("june", "monthly,5,4")
    assert sell("june", "monthly,5,4", second_sale=answer) == revenue
    assert sell("june", "monthly,5,4") == revenue


def test_the_command_takes_the_answer(sell, tmp_path):
    sell("may", "bilateral,10,3")
    later = write(tmp_path / "june.csv", f"{HEAD}\nUnit,2025-07,bilateral,5,4")
    assert invoke("import", sell.book.file.path, later).exit_code == 2
    assert invoke("import", sell.book.file.path, later, "--second-sale", "add").exit_code == 0


def test_a_correction_that_speaks_for_itself_is_not_asked_about(sell):
    sell("sales", "monthly,10,3", "strip,20,2")
    assert sell("sales", "monthly,11,3", "strip,20,2") == 33 + 40
    assert sell("revised", "monthly,12,3", "strip,20,2") == 36 + 40
    assert sell("strip", "strip,25,2") == 36 + 50
    assert sell("to date", "monthly,5,4", "monthly,12,3") == 20 + 36 + 50


def test_a_sale_sent_again_with_its_date_is_pointed_out(sell):
    sell("may", "monthly,10,3")
    sell("dated", "monthly,10,3,2025-05-12", more=",sold_on")
    assert "with and without a date" in sell.book.icap.review("2025-07").sale_faults[0]
