"""Workbooks and exports as an analyst keeps them. Every value is made up."""

import calendar
from datetime import datetime

import openpyxl

RESOURCES = (
    "resource,type,ptid,zone,uol_mw,lower_limit_mw\n"
    "Ridge GT2,generator,61758,HUD VL,45,\nPond BESS,storage,61757,CAPITL,10,-10\n"
)
HOURS = [f"HE{n}" for n in range(1, 25)]
DAY = {
    "Ridge GT2": [0] * 16 + [40] * 5 + [0] * 3,
    "Pond BESS": [0] * 2 + [-10] * 4 + [0] * 12 + [10] * 3 + [0] * 3,
}


def workbook(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    path.parent.mkdir(exist_ok=True)
    book.save(path)
    return path


def wide(title, month, values, days=None):
    dates = range(1, (days or calendar.monthrange(2024, month)[1]) + 1)
    return [
        [title],
        [f"{calendar.month_name[month]} 2024"],
        [],
        ["Date", *HOURS, "Total"],
        *([datetime(2024, month, day), *values, sum(values)] for day in dates),
        ["Total", *(value * len(dates) for value in values)],
    ]


def by_unit(path, what, month, share=1.0, days=None):
    sheets = {
        name: wide(f"Valley Power LLC - {name} - {what}", month, [v * share for v in values], days)
        for name, values in DAY.items()
    }
    return workbook(path, sheets)


def invoice(path, period, amount):
    rows = [["NYISO Consolidated Invoice"], [period], [], ["Description", "Amount"]]
    lines = [["DAM Energy", amount], ["Ancillary Services", 10], ["Total", amount + 10]]
    return workbook(path, {"Invoice": [*rows, *lines]})


def month_of_workbooks(folder, month, amount=1000):
    name = f"{calendar.month_abbr[month]} 2024.xlsx"
    return [
        by_unit(folder / f"Meter {name}", "Revenue meter (MWh)", month, 0.99),
        by_unit(folder / f"DAM Schedules {name}", "DAM schedule (MW)", month),
        invoice(
            folder / f"Bill {name}", f"Billing period: {calendar.month_name[month]} 2024", amount
        ),
    ]
