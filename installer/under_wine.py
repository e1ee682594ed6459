"""Installs, upgrades and uninstalls under Wine, with stand-ins for the two programs."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from setup_program import compile_installer, makensis

PROGRAMS = ("shadowbook.exe", "shadowbook-desktop.exe")
#: It stays open for as long as the file that it makes exists.
_STAND_IN = r"""
Target amd64-unicode
SilentInstall silent
RequestExecutionLevel user
OutFile "stand-in.exe"
Section
  FileOpen $0 "C:\running" w
  FileClose $0
  wait:
  Sleep 100
  IfFileExists "C:\running" wait
SectionEnd
"""
OTHERS = {"_internal/theirs.dll": b"theirs", "uninstall.exe": b"theirs", "Ours.shadowbook": b"book"}


def _write(folder: Path, files: dict[str, bytes]) -> None:
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def _contents(folder: Path) -> dict[str, bytes]:
    return {
        p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()
    }


def _require(holds: bool, what: str) -> None:
    if not holds:
        sys.exit(f"Under Wine, {what}.")


class Wine:
    def __init__(self, prefix: Path) -> None:
        self.drive = prefix / "drive_c"
        quiet = {"WINEDEBUG": "-all", "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe="}
        self._environment = {**os.environ, **quiet, "WINEPREFIX": str(prefix)}

    def start(self, *command: str | Path) -> subprocess.Popen[bytes]:
        unseen = subprocess.DEVNULL
        return subprocess.Popen(command, env=self._environment, stdout=unseen, stderr=unseen)

    def run(self, *command: str | Path) -> int:
        return self.start("wine", *command).wait(300)

    @contextmanager
    def running(self, program: Path) -> Iterator[None]:
        mark, process = self.drive / "running", self.start("wine", program)
        while not mark.exists():
            _require(process.poll() is None, "the stand-in did not start")
            time.sleep(0.1)
        try:
            yield
        finally:
            mark.unlink()
            process.wait(60)


def _release(scratch: Path, version: str, icon: Path) -> Path:
    program = (scratch / "stand-in.exe").read_bytes()
    own = {
        f"shadowbook-files/only {version}/a.dll": b"",
        "shadowbook-files/both.dll": version.encode(),
    }
    _write(scratch / version, dict.fromkeys(PROGRAMS, program) | own)
    compile_installer(scratch / version, version, icon, scratch / f"setup-{version}.exe")
    return scratch / f"setup-{version}.exe"


def _try(wine: Wine, scratch: Path, icon: Path) -> None:
    first, second = (_release(scratch, version, icon) for version in ("1", "2"))
    wine.run("wineboot", "--init")
    folder, place = wine.drive / "Shared", r"C:\Shared"
    uninstall = (folder / "uninstall-shadowbook.exe", "/S", f"_?={place}")
    _write(folder, OTHERS)
    _require(wine.run(first, "/S", f"/D={place}") == 0, "the install failed")
    installed = _contents(folder)
    _require(set(PROGRAMS) <= set(installed), "the install left no program")
    for program in PROGRAMS:
        with wine.running(folder / program):
            statuses = {wine.run(second, "/S", f"/D={place}"), wine.run(*uninstall)}
        _require(statuses == {2}, f"a change was not refused while {program} ran")
        _require(_contents(folder) == installed, "a refused change altered the folder")
    _require(wine.run(second, "/S", f"/D={place}") == 0, "the upgrade failed")
    upgraded = {name: data for name, data in _contents(folder).items() if name != uninstall[0].name}
    _require(upgraded == OTHERS | _contents(scratch / "2"), "the upgrade mixed two versions")
    _require(wine.run(*uninstall) == 0, "the uninstall failed")
    uninstall[0].unlink()  # run in place, it cannot remove itself
    _require(_contents(folder) == OTHERS, "the uninstall removed too much or too little")
    _require(not (folder / "shadowbook-files").exists(), "the uninstall left its folders")

    folder = wine.drive / "Unlisted"
    old = {"_internal/shadowbook_resources/a.toml": b"", "uninstall.exe": b"", PROGRAMS[0]: b""}
    _write(folder, old)
    wine.run(second, "/S", r"/D=C:\Unlisted")
    _require(not (folder / "_internal").exists(), "version 1.0's libraries were left")


def try_installer(icon: Path) -> None:
    if not shutil.which("wine"):
        print("Wine is not installed, so the installer was not run.")
        return
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        (scratch / "stand-in.nsi").write_text(_STAND_IN, encoding="utf-8")
        subprocess.check_call([str(makensis()), "-V1", scratch / "stand-in.nsi"])
        wine = Wine(scratch / "prefix")
        try:
            _try(wine, scratch, icon)
        finally:
            wine.start("wineserver", "--kill").wait()
            wine.start("wineserver", "--wait").wait()
    print("Under Wine the installer installed, refused while running, upgraded and uninstalled.")
