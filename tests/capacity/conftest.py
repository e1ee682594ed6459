from functools import partial

import pytest

from tests.capacity.plant import Plant


@pytest.fixture
def plant(tmp_path):
    return partial(Plant, tmp_path)
