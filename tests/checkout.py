"""Where the checkout is. It imports no product code, so that a benchmark's parent stays small."""

import os
from pathlib import Path

ROOT = Path(__file__).parents[1]


def python_environment(**more):
    """The environment as it now is, for a Python process that must find these packages."""
    sources = os.pathsep.join(str(ROOT / part) for part in ("core", "desktop", "resources", "."))
    return os.environ | {"PYTHONPATH": sources} | more
