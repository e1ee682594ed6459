import os
import shutil
import sqlite3
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest

from shadowbook import Book
from shadowbook.sample.build import BOOK_NAME, build_sample
from tests.support import Scene

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """Logs and window settings go to a scratch folder, never the user's own."""
    monkeypatch.setenv("SHADOWBOOK_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture
def scene(tmp_path):
    return partial(Scene, tmp_path)


@pytest.fixture(scope="session")
def sample_folder(tmp_path_factory):
    """The sample's files and book, made once for all the workers. Do not change them."""
    own = tmp_path_factory.getbasetemp()
    shared = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    # SQLite's is a lock between processes on every system, and ends with its holder.
    with closing(sqlite3.connect(shared / "sample.lock", timeout=600)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        return build_sample(shared / "sample").parent


@pytest.fixture
def sample_path(sample_folder, tmp_path):
    """A copy of the sample book."""
    return Path(shutil.copy(sample_folder / BOOK_NAME, tmp_path))


@pytest.fixture
def sample(sample_path):
    with Book.open(sample_path) as book:
        yield book
