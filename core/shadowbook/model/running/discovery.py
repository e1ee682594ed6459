"""Finds the modules of a package, so that adding a rule or a table needs no list kept by hand."""

import importlib
import pkgutil
from types import ModuleType


def modules_of(package: str) -> list[ModuleType]:
    """Import every module in the package and below it, in name order."""
    path = importlib.import_module(package).__path__
    names = sorted(found.name for found in pkgutil.walk_packages(path, package + "."))
    return [importlib.import_module(name) for name in names if not name.endswith("__main__")]
