"""The window: how soon it appears, how long it is ever blocked, and how fast a trace pans."""

import statistics
import subprocess
import sys
import time
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from shadowbook_desktop import startup
from shadowbook_desktop.pages import PAGES
from shadowbook_desktop.system_libraries import has_display
from shadowbook_desktop.widgets.slices import Slices
from tests.benchmarks.harness import Result, shadowbook, timed
from tests.checkout import python_environment

FIRST_PAINT = """
import os
from shadowbook_desktop import app, window
window.Window.paintEvent = lambda *_: os._exit(0)
app.main()
"""


class Watch:
    """Notes the longest that the event loop goes unserved."""

    def __init__(self, window):
        self.window, self.worst = window, {}

    def during(self, name, action):
        loop, timer, ticks = QEventLoop(), QTimer(interval=2), [time.perf_counter()]

        slices = self.window.findChildren(Slices)

        def tick():
            ticks.append(time.perf_counter())
            sliced = any(each.isActive() for each in slices)
            if len(ticks) > 30 and self.window.session.is_idle and not sliced:
                loop.quit()

        timer.timeout.connect(tick)
        timer.start()
        QTimer.singleShot(0, action)
        loop.exec()
        timer.stop()
        self.worst[name] = max(b - a for a, b in pairwise(ticks))


def tour(watch, book):
    window = watch.window
    watch.during("opening the book", lambda: window.books.start(book))
    while len(window.pages) < len(PAGES):
        watch.during(f"idling with {len(window.pages)} pages made", lambda: None)
    for title in PAGES:
        watch.during(f"opening {title}", lambda title=title: window.show_page(title))
        if bar := window.tab_bar:
            for n in [*range(1, bar.count()), 0]:
                watch.during(f"{title}, {bar.tabText(n)}", partial(bar.setCurrentIndex, n))
    for kind in ("bids", "dispatch", "telemetry", "statement"):
        watch.during(f"listing {kind}", lambda kind=kind: window.session.go("Data", kind=kind))
        table = window.pages["Data"].tables.table
        watch.during(f"sorting {kind}", lambda table=table: table.rows.sort(0))
        watch.during(f"selecting all {kind}", table.selectAll)
        watch.during(f"copying {kind}", table.copy)
        watch.during(f"filtering {kind}", lambda table=table: table.rows.filter("14:00 1"))
        table.rows.filter("")
    watch.during(
        "picking a resource",
        lambda: window.session.choose(window.session.span, "Stone Falls Hydro"),
    )
    watch.during("returning to Traces", lambda: window.show_page("Traces"))


def panning(chart, span):
    def frame(start, length):
        chart.look_at(start, start + length)
        QApplication.processEvents()

    medians = {}
    for name, length in {"28 days": 28 * 86_400, "a day": 86_400, "an hour": 3600}.items():
        starts = (span.start + 36_000 + n * length / 600 for n in range(30))
        medians[name] = statistics.median(
            timed(lambda s=s, length=length: frame(s, length)) for s in starts
        )
    return medians


def run(folder):
    if not has_display():
        yield Result("The window", "skipped: there is no display (try xvfb-run)", "", None)
        return
    shadowbook("demo", folder)
    (book,) = folder.glob("*.shadowbook")
    command = [sys.executable, "-c", FIRST_PAINT, book]
    environment = python_environment()
    seconds = min(
        timed(lambda: subprocess.run(command, env=environment, check=True)) for _ in range(3)
    )
    yield Result("The window appears", f"{seconds:.2f} s", "1.5 s", seconds < 1.5)
    window = startup.open_window()
    QApplication.processEvents()
    tour(watch := Watch(window), book)
    slowest = sorted(watch.worst.items(), key=lambda item: -item[1])
    named = "; ".join(f"{name} {seconds * 1000:.0f} ms" for name, seconds in slowest[:3])
    over = sum(seconds > 0.1 for _, seconds in slowest)
    yield Result(
        "Longest block of the window",
        f"{over} of {len(slowest)} actions over. Worst: {named}",
        "100 ms",
        not over,
    )
    medians = panning(window.pages["Traces"].chart, window.session.span)
    measured = ", ".join(
        f"{seconds * 1000:.0f} ms with {name} in view" for name, seconds in medians.items()
    )
    yield Result(
        "Pan a month of telemetry, median frame", measured, "33 ms", max(medians.values()) < 0.033
    )
    window.close()
