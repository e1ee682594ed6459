import pytest

from tests.support import Scene


@pytest.fixture
def scene(tmp_path):
    """A scene with no real-time files unless they are asked for: most plans need none."""

    def make(*kind, real_time=False, **resource):
        made = Scene(tmp_path, *kind, **resource)
        return made if real_time else made.drop("realtime").drop("rtasp").drop("dispatch")

    return make
