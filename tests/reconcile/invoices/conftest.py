import shutil

import pytest

from shadowbook import Book
from tests.reconcile.invoices.fleet import build


@pytest.fixture(scope="session")
def fleet_path(tmp_path_factory):
    return build(tmp_path_factory.mktemp("fleet"))


@pytest.fixture
def book(fleet_path, tmp_path):
    with Book.open(shutil.copy(fleet_path, tmp_path)) as opened:
        yield opened
