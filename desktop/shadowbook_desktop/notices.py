"""The licence notices of the libraries that Shadowbook runs on, read from their own packages."""

import re
import sys
import sysconfig
from contextlib import suppress
from importlib import metadata
from pathlib import Path

import shadowbook_resources

FILE_NAME = "THIRD-PARTY-NOTICES.txt"
_DIRECT = (
    "click",
    "highspy",
    "numpy",
    "openpyxl",
    "pandas",
    "platformdirs",
    "pyarrow",
    "pyqtgraph",
    "PySide6-Essentials",
    "python-calamine",
    "reportlab",
    "rich",
    "sqlite-utils",
    "tzdata",
)
_GNU_TEXTS = [
    Path(shadowbook_resources.__file__).with_name("licences") / name
    for name in ("LGPL-3.txt", "GPL-3.txt")
]
_PREAMBLE = """\
Shadowbook runs on Python (PSF licence) and SQLite (public domain), and on the libraries below.

Qt and PySide6 are used under the GNU Lesser General Public License, version 3. They are separate,
unmodified shared libraries, which you may replace. The Qt Company publishes their source code.
The licence, and the General Public License that it builds on, are at the end of these notices.
"""


def _distributions() -> list[metadata.Distribution]:
    found: dict[str, metadata.Distribution] = {}
    waiting = list(_DIRECT)
    while waiting:
        with suppress(metadata.PackageNotFoundError):
            package = metadata.distribution(waiting.pop())
            if package.name.lower() not in found and package.name != "pip":
                found[package.name.lower()] = package
                needs = (need for need in package.requires or () if "extra ==" not in need)
                waiting += [re.split(r"[^\w.-]", need)[0] for need in needs]
    return [found[name] for name in sorted(found)]


def _licence_name(package: metadata.Distribution) -> str:
    data = package.metadata
    classified = [
        c.rpartition(":: ")[2] for c in data.get_all("Classifier", []) if c.startswith("License")
    ]
    stated = [
        *data.get_all("License-Expression", []),
        *classified,
        *data.get_all("License", []),
        "see below",
    ]
    return str(stated[0]).splitlines()[0]


def gather() -> str:
    packages = _distributions()
    parts = [_PREAMBLE, *(f"{p.name} {p.version}: {_licence_name(p)}" for p in packages)]
    for package in packages:
        for file in package.files or ():
            if ".dist-info" in file.parts[0] and re.search(
                "licen[cs]e|copying|notice", str(file), re.I
            ):
                text = Path(str(file.locate())).read_text(encoding="utf-8", errors="replace")
                parts.append(f"\n{'=' * 78}\n{package.name}: {file.name}\n\n{text}")
    # Qt's wheels carry no licence text, so the project holds it.
    python = Path(sysconfig.get_path("stdlib"))
    for path in (python / "LICENSE.txt", python.with_name("LICENSE.txt"), *_GNU_TEXTS):
        if path.exists():
            parts.append(f"\n{'=' * 78}\n{path.read_text(encoding='utf-8', errors='replace')}")
    return "\n".join(parts)


def notices() -> str:
    """A frozen bundle has no package records, so it carries the notices as a file."""
    bundled = Path(sys.executable).with_name(FILE_NAME)
    return bundled.read_text(encoding="utf-8") if bundled.exists() else gather()
