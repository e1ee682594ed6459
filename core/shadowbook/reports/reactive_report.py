"""The report of a reactive capability test."""

from pathlib import Path

from openpyxl.utils import get_column_letter

from shadowbook.reports.excel import DAY, HOUR, NUMBER, TEXT, Formula, Heading, local, workbook
from shadowbook.rules.services.reactive_test import MEASURES, ReactiveTest


def write_reactive_report(target: Path, tests: list[ReactiveTest], book: str) -> None:
    with workbook(target, "Reactive capability test", book) as excel:
        for test in tests:
            direction, table = "Lagging" if test.is_lagging else "Leading", test.readings.table
            sheet = excel.sheet(f"{direction} {test.resource}", (20, *[15] * len(MEASURES)))
            sheet.say(f"{direction} reactive capability test: {test.resource}", "title")
            sheet.say(f"ASM 3.5. From the book {book}.", "note")
            for fault in test.faults or [
                "It meets the conditions on readings and output that we can check."
            ]:
                sheet.say(fault, "bold")
            sheet.add(sheet.cell("Report to NYISO by", TEXT), sheet.cell(test.report_by, DAY))
            sheet.say()
            headings = [
                Heading("Time", HOUR),
                *(Heading(table[name].title, NUMBER) for name in MEASURES),
            ]
            sheet.header(headings)
            first = sheet.rows + 1
            for row in test.readings.records():
                sheet.record(headings, [local(row["time"]), *(row[name] for name in MEASURES)])
            means = [
                Formula(
                    f"=AVERAGE({get_column_letter(n)}{first}:{get_column_letter(n)}{sheet.rows})",
                    test.averages[name],
                )
                for n, name in enumerate(MEASURES, 2)
            ]
            sheet.record(headings, ["Average", *means], "total")
