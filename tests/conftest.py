import os
from functools import partial

import pytest

from tests.support import Scene

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """Logs and window settings go to a scratch folder, never the user's own."""
    monkeypatch.setenv("SHADOWBOOK_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture
def scene(tmp_path):
    return partial(Scene, tmp_path)
