"""python -m tests.pictures: takes the manual's pictures again. It needs a display."""

import os
import tempfile
import time
from pathlib import Path

from PySide6.QtWidgets import QApplication, QDialog

from shadowbook.sample.build import build_sample
from shadowbook_desktop import startup
from tests.checkout import ROOT
from tests.files.books import month_of_workbooks

#: Each picture's page and tab.
PAGES = {
    "home": ("Home", 0),
    "overview": ("Overview", 0),
    "invoice-check": ("Invoice check", 0),
    "invoices": ("Invoices", 0),
    "traces": ("Traces", 0),
    "capacity": ("Capacity", 0),
    "fleet": ("Bids", 3),
    "market": ("Market", 0),
    "checklist": ("Data", 0),
}


def rest(window):
    """Until the worker has had nothing to do for a moment."""
    quiet = time.monotonic()
    while time.monotonic() - quiet < 0.5:
        QApplication.processEvents()
        time.sleep(0.005)
        quiet = quiet if window.session.is_idle else time.monotonic()


def show(window, page, tab=0):
    window.show_page(page)
    rest(window)
    if window.tab_bar:
        window.tab_bar.setCurrentIndex(tab)
        rest(window)
    return window.pages[page]


def take(window, name, folder):
    """The open dialog, which is then closed, or else the window."""
    rest(window)
    dialogs = [each for each in window.findChildren(QDialog) if each.isVisible()]
    [window, *dialogs][-1].grab().save(str(folder / f"{name}.png"))
    for dialog in dialogs:
        dialog.reject()


def main(scratch, folder):
    os.environ["SHADOWBOOK_HOME"] = str(scratch)
    window = startup.open_window()
    window.resize(1366, 728)
    window.books.start(build_sample(scratch / "Sample"))
    rest(window)
    for name, place in PAGES.items():
        show(window, *place)
        take(window, name, folder)
    findings = show(window, "Invoice check").findings
    findings.letter.click()
    take(window, "letter", folder)
    findings.table.select_where(resource="Cedar Mill Cogen", charges="Real-time energy")
    take(window, "certainty", folder)
    window.books.open(scratch / "Valley Power.shadowbook", create=True)
    rest(window)
    window.transfers.take(month_of_workbooks(scratch / "April", 4))
    take(window, "preview", folder)
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as made:
        main(Path(made), ROOT / "docs")
