"""Bar charts that lie under a sheet's table, and print with it."""

from collections.abc import Mapping

from openpyxl.chart import BarChart, Reference, Series
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor

from shadowbook.reports.excel.sheet import Sheet

_COLOURS = ("2F6FB5", "9AA5B4")


def add_bars(
    sheet: Sheet,
    title: str,
    columns: Mapping[str, int],
    rows: range,
    least: float,
    *,
    lying: bool = False,
) -> None:
    """A series for each of these columns, named by the first column of the same rows.

    `least` is the lowest of their values.
    """
    if not rows:
        return
    chart, height = BarChart(), len(rows) + 6 if lying else 15
    sheet.section(title, height)
    for (name, column), colour in zip(columns.items(), _COLOURS, strict=False):
        series = Series(Reference(sheet.sheet, column, rows[0], column, rows[-1]), title=name)
        series.graphicalProperties.solidFill, series.invertIfNegative = colour, False
        chart.series.append(series)
    chart.set_categories(Reference(sheet.sheet, 1, rows[0], 1, rows[-1]))
    chart.x_axis.delete = chart.y_axis.delete = chart.roundedCorners = False
    chart.x_axis.tickLblPos, chart.y_axis.number_format, chart.gapWidth = "low", "#,##0", 50
    chart.x_axis.tickLblSkip = 1 if lying else None
    if not least < 0:
        # Left to itself, the axis of two near amounts starts just under them, and one looks half.
        chart.y_axis.scaling.min = 0
    if lying:
        chart.type, chart.x_axis.scaling.orientation = "bar", "maxMin"
    if len(columns) == 1:
        chart.legend = None
    elif chart.legend:
        chart.legend.position = "b"
    corners = AnchorMarker(row=sheet.rows), AnchorMarker(sheet.columns, row=sheet.rows + height)
    chart.anchor = TwoCellAnchor(_from=corners[0], to=corners[1])  # type: ignore[assignment]
    sheet.sheet.add_chart(chart)
    for _ in range(height):
        sheet.add(height=15)
