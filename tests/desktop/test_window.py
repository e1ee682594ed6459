import os
import re
import shutil
import subprocess
import sys
import threading
from datetime import date
from itertools import islice

import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QLabel, QPlainTextEdit, QTabWidget

from shadowbook.crash_log import log_path
from shadowbook_desktop.dialogs.about import show_about
from shadowbook_desktop.dialogs.manual import manual_folder
from shadowbook_desktop.pages import PAGES
from shadowbook_desktop.preferences import Preferences
from shadowbook_desktop.widgets.page import Page
from shadowbook_desktop.window import Window
from tests.checkout import python_environment
from tests.support import book_of

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs X11")
WINDOW = [sys.executable, "-m", "shadowbook_desktop"]


def on_x11():
    environment = python_environment(QT_QPA_PLATFORM="xcb")
    return {name: value for name, value in environment.items() if "DISPLAY" not in name}


def tour(driver):
    for title in PAGES:
        page = driver.page(title)
        if bar := driver.window.tab_bar:
            for n in reversed(range(bar.count())):
                bar.setCurrentIndex(n)
                driver.wait()
        yield page


def test_every_page_of_the_sample_is_filled_and_fits_a_small_screen(driver, sample_path):
    for page in tour(driver.open(sample_path)):
        assert page.advice == ""
        assert (manual_folder() / f"{page.manual}.md").exists()
        least = driver.window.minimumSizeHint()
        assert least.width() <= 1272 and least.height() <= 650  # 1920 × 1080 at 150%
    labels = driver.window.findChildren(QLabel)
    assert all(
        label.textFormat() == Qt.TextFormat.PlainText for label in labels if "Otter" in label.text()
    )
    assert "made-up" in driver.window.windowTitle()


def test_an_empty_book_says_what_to_import(driver, tmp_path):
    for page in islice(tour(driver.open(tmp_path / "empty.shadowbook")), 5):
        advice = " ".join(
            part.advice for part in [page, *page.findChildren(Page)] if part.isVisible()
        )
        assert "import" in advice.lower() or "Drop" in advice


def test_long_work_can_be_cancelled_and_an_unexpected_error_is_logged(driver, tmp_path):
    begun = threading.Event()

    def endless(book, progress):
        while True:
            begun.set()
            progress(0.5, "Going on")
            threading.Event().wait(0.01)

    driver.open(tmp_path / "empty.shadowbook").session.run(endless)
    driver.qtbot.waitUntil(lambda: begun.is_set() and driver.window.activity.isVisible())
    driver.window.activity.cancel.click()
    assert "Cancelled" in driver.wait().window.statusBar().currentMessage()
    driver.session.run(lambda book, progress: 1 / 0)
    assert (
        str(log_path()) in driver.wait().warnings.pop()
        and "ZeroDivisionError" in log_path().read_text()
    )
    assert driver.page("Rules").charges.rows.rowCount() > 40


def test_a_file_that_is_not_a_book_is_refused_in_words(driver, tmp_path):
    (tmp_path / "notes.shadowbook").write_text("Dear diary")
    driver.answers.append(None)
    assert "not a Shadowbook book" in driver.open(tmp_path / "notes.shadowbook").questions.pop()
    assert driver.window.welcome.isVisible()


def test_a_book_that_will_not_open_is_restored_from_its_dated_backup(driver, tmp_path):
    with book_of(tmp_path, resources="resource,type,ptid\nA,wind,61757\n") as book:
        book.keep_dated_backup()
    os.truncate(book.path, 5000)
    driver.answers.append(f"Use the backup of {date.today()}")
    driver.open(book.path)
    assert "damaged" in driver.questions[0] and list(driver.session.resources) == ["A"]
    assert "Restored" in driver.window.statusBar().currentMessage()


def test_the_open_book_is_restored_from_a_chosen_backup(driver, tmp_path):
    with book_of(tmp_path, resources="resource,type,ptid\nA,wind,61757\n") as book:
        book.back_up(tmp_path / "copy.shadowbook")
        book.set_undone(1, True)
    driver.open(book.path).answers.append("Choose a backup…")
    driver.paths.append(tmp_path / "copy.shadowbook")
    driver.window.books.restore()
    assert list(driver.wait().session.resources) == ["A"]


def test_closing_during_an_import_asks_first(driver, tmp_path):
    def endless(book, progress, reopen):
        while True:
            progress(0.5, "Reading")
            threading.Event().wait(0.01)

    driver.open(tmp_path / "empty.shadowbook").session.change(endless)
    driver.qtbot.waitUntil(lambda: driver.session.is_importing)
    driver.answers += [None, "Quit anyway"]
    assert not driver.window.close() and driver.session.is_importing
    assert driver.window.close()
    driver.wait()


def test_the_status_bar_is_on_the_screen_at_first_launch(driver):
    window = Window(Preferences())
    assert window.height() + 30 <= window.screen().availableSize().height()
    window.close()


def test_tabs_are_stepped_from_anywhere_and_a_written_file_is_offered(
    driver, sample_path, tmp_path
):
    page = driver.open(sample_path).page("Rules")
    driver.window.step_tab(1)
    assert page.findChild(QTabWidget).currentIndex() == 1
    driver.wait().session.save(tmp_path / "a.csv", lambda *_: None)
    assert driver.wait().window.saved_file.isVisible()


def test_the_manual_shows_its_pictures_and_follows_a_link_to_a_heading(driver):
    manual = driver.window.show_manual()
    for page in manual_folder().glob("*.md"):
        for name in re.findall(r"!\[.*?\]\((.+?)\)", page.read_text(encoding="utf-8")):
            assert 0 < manual.text.loadResource(0, name).width() < manual.text.width(), name
    manual.follow(QUrl("market.md#loads-charges"))
    assert manual.text.cursorForPosition(QPoint(30, 8)).block().text() == "Load's charges"


def test_the_manual_and_the_licences_are_there_offline(driver):
    assert "first month" in driver.window.show_manual().text.toPlainText()
    assert "pyqtgraph" in show_about(driver.window).findChild(QPlainTextEdit).toPlainText()


WATCHING_IMPORTS = """
import sys, threading
from shadowbook_desktop.app import main

def watch(event, details):
    if event == "exec" and threading.current_thread() is not threading.main_thread():
        print(getattr(details[0], "co_filename", ""))

sys.addaudithook(watch)
main()
"""


def test_the_worker_loads_nothing_that_touches_qt(sample_path, tmp_path):
    command = [sys.executable, "-c", WATCHING_IMPORTS, sample_path, "--page", "Traces"]
    loaded = subprocess.check_output(
        [*command, "--screenshot", tmp_path / "x.png"],
        env=python_environment(QT_QPA_PLATFORM="offscreen"),
        text=True,
        timeout=120,
    )
    assert "bid_desk" in loaded
    assert not [name for name in ("PySide6", "pyqtgraph", "shadowbook_desktop") if name in loaded]


@on_linux
@pytest.mark.skipif(not shutil.which("xvfb-run"), reason="Xvfb is not installed")
def test_the_window_starts_on_a_real_x_server(sample_path, tmp_path):
    command = [
        "xvfb-run",
        "-a",
        "-s",
        "-screen 0 1366x768x24",
        *WINDOW,
        sample_path,
        "--page",
        "Traces",
        "--screenshot",
        tmp_path / "x.png",
    ]
    subprocess.run(command, env=on_x11(), check=True, timeout=120)
    picture = QImage(str(tmp_path / "x.png"))
    assert (
        sum(
            picture.pixelColor(x, y).name() == "#1f6fc5"
            for x in range(300, 900, 3)
            for y in range(100, 400, 3)
        )
        > 50
    )


@on_linux
def test_with_no_display_it_says_so_and_does_not_abort():
    done = subprocess.run(WINDOW, env=on_x11(), capture_output=True, text=True)
    assert done.returncode == 2 and "no display" in done.stderr
