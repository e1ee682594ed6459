import gc
import threading

import pytest

from shadowbook_desktop import theme
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.preferences import Preferences
from shadowbook_desktop.window import Window


class Driver:
    """The real window, with its file dialogs and questions answered from lists."""

    def __init__(self, qtbot, monkeypatch):
        self.qtbot = qtbot
        #: Paths for the next file dialogs, and answers for the next questions.
        self.paths, self.answers = [], []
        #: The warnings and questions that were shown.
        self.warnings, self.questions = [], []
        monkeypatch.setattr(prompts, "warn", lambda parent, text: self.warnings.append(text))
        monkeypatch.setattr(prompts, "choose", self._choose)
        monkeypatch.setattr(prompts, "save_path", lambda *_: self.paths.pop(0))
        monkeypatch.setattr(prompts, "open_paths", lambda *_: [self.paths.pop(0)])
        self.window = Window(Preferences())
        self.session = self.window.session
        self.window.resize(1366, 768)
        self.window.show_page("Overview")
        self.window.show()

    def _choose(self, parent, question, *answers):
        self.questions.append(question)
        assert self.answers[0] in (*answers, None)
        return self.answers.pop(0)

    def wait(self):
        """Until the worker has nothing left to do."""
        self.qtbot.wait(1)
        self.qtbot.waitUntil(lambda: self.session.is_idle, timeout=120_000)
        return self

    def open(self, path):
        self.window.books.open(path, create=True)
        return self.wait()

    def page(self, title):
        self.window.show_page(title)
        self.wait()
        return self.window.pages[title]

    def tab(self, page, widget):
        page.tabs.setCurrentWidget(widget)
        self.wait()
        return widget

    def choose(self, span, resource=None):
        self.session.choose(span, resource)
        return self.wait()


@pytest.fixture(scope="session")
def light_theme(qapp):
    theme.apply("light")


@pytest.fixture
def driver(light_theme, qtbot, monkeypatch):
    """A test that expects a warning takes it out of `driver.warnings`."""
    gc.disable()  # as in the product: the worker must not be the one to free Qt objects
    made = Driver(qtbot, monkeypatch)
    yield made
    made.window.close()
    made.window.deleteLater()
    qtbot.wait(1)
    gc.enable()
    gc.collect()
    assert made.warnings == []
    assert not [thread for thread in threading.enumerate() if "shadowbook" in thread.name]
