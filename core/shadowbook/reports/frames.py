"""Any table of figures as a CSV file or a workbook, with its times in New York's."""

from collections.abc import Collection, Mapping
from pathlib import Path

import pandas as pd

from shadowbook.model.market_time import clock
from shadowbook.reports.excel import SECOND, TEXT, Heading, local, workbook
from shadowbook.reports.saving import save_csv


def save_frames(
    target: Path, frames: Mapping[str, pd.DataFrame], times: Collection[str] = (), book: str = ""
) -> None:
    """A sheet for each frame; a CSV file takes the first. `times` are columns of UTC seconds."""
    if target.suffix.lower() != ".xlsx":
        frame = next(iter(frames.values()))
        stamped = {
            name: [clock(t).isoformat(" ") for t in frame[name]] for name in times if name in frame
        }
        save_csv(target, list(frame.columns), frame.assign(**stamped).itertuples(index=False))
        return
    with workbook(target, source=book) as excel:
        for title, frame in frames.items():
            columns: dict[Heading, list[object]] = {}
            for name in frame.columns:
                values = frame[name].tolist()
                if name in times:
                    columns[Heading(name, SECOND)] = [*map(local, values)]
                    columns[Heading(f"{name} clock")] = [clock(time).tzname() for time in values]
                else:
                    columns[Heading(name, TEXT, 22)] = values
            excel.table(title, list(columns), zip(*columns.values(), strict=True))
