"""Builds the frozen bundle in `dist`, tries it, and compiles the Windows installer."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader
from setup_program import compile_installer, makensis
from under_wine import try_installer

from shadowbook import Book, __version__
from shadowbook.model.market_time import Span
from shadowbook_desktop import notices

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUILD, BUNDLE = ROOT / "build", ROOT / "dist" / "Shadowbook"
ICON = ROOT / "resources" / "shadowbook_resources" / "icons" / "shadowbook.svg"


def build() -> None:
    BUILD.mkdir(exist_ok=True)
    reader = QImageReader(str(ICON))
    reader.setScaledSize(QSize(256, 256))
    if not reader.read().save(str(BUILD / "shadowbook.ico")):
        sys.exit("The icon could not be written.")
    options = [
        "--noconfirm",
        "--log-level",
        "ERROR",
        "--distpath",
        BUNDLE.parent,
        "--workpath",
        BUILD,
    ]
    subprocess.check_call(
        [sys.executable, "-m", "PyInstaller", *map(str, options), HERE / "shadowbook.spec"]
    )
    (BUNDLE / notices.FILE_NAME).write_text(notices.gather(), encoding="utf-8")
    if sys.platform == "linux":
        for file in (HERE / "shadowbook.desktop", ICON):
            shutil.copy(file, BUNDLE)


def helped(bundle: Path, book: Path, environment: dict[str, str]) -> bool:
    """Whether the bundle's helper process settles a resource when it is asked to."""
    with Book.open(book) as opened:
        month, revision = Span.parse("2026-11"), repr(opened.file.ledger.revision)
    task = {"book": str(book), "month": (month.start, month.end), "revision": revision}
    task |= {"excluded": (), "preferred": "ours", "names": ("Otter Creek CC",)}
    done = subprocess.run(
        [bundle / "shadowbook", "--settling-helper"],
        input=json.dumps(task).encode(),
        env=environment,
        capture_output=True,
        timeout=180,
    )
    return b"Otter Creek CC" in done.stdout


def try_out(bundle: Path) -> None:
    """Run a copy of it away from the checkout, with no Python on its path."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        copy = Path(shutil.copytree(bundle, folder / "copy", symlinks=True))
        kept = ("SYSTEMROOT", "TEMP", "TMP", "DISPLAY", "XAUTHORITY", "USERPROFILE")
        bare = {key: os.environ[key] for key in kept if key in os.environ}
        bare |= {"PATH": "", "HOME": name, "SHADOWBOOK_HOME": name}

        def run(program: str, *arguments: str, allowed: tuple[int, ...] = (0,)) -> str:
            done = subprocess.run(
                [copy / program, *arguments],
                cwd=folder,
                env=bare,
                capture_output=True,
                timeout=180,
                encoding="utf-8",
            )
            if done.returncode not in allowed:
                sys.exit(f"{program} {arguments[0]} failed:\n{done.stdout}{done.stderr}")
            return done.stdout

        book = str(Path("sample", "Sample Supplier.shadowbook"))
        demo = run("shadowbook", "demo", "sample")
        plan = run(
            "shadowbook", "plan", book, "Otter Creek CC", "2026-11-10", "--csv", allowed=(0, 1)
        )
        run("shadowbook", "check", book, "2026-11-10", "--xlsx", "day.xlsx", "--live", allowed=(1,))
        run("shadowbook-desktop", book, "--page", "Traces", "--screenshot", "traces.png")
        run("shadowbook", "dispute", book, "2026-11-17", "letter.pdf")
        picture = QImageReader(str(folder / "traces.png")).read()
        across, down = range(0, picture.width(), 2), range(picture.height() // 2)
        trace = ("#1f6fc5", "#6aaefc")  # actual output, in either theme
        outcomes = {
            "the demo": "The invoice differs" in demo,
            "the plan": len(plan.splitlines()) == 1 + 24,
            "the export": (folder / "day.xlsx").stat().st_size > 10_000,
            "the letter": (folder / "letter.pdf").read_bytes().startswith(b"%PDF"),
            "the second core": helped(copy, folder / book, bare),
            "the trace": sum(picture.pixelColor(x, y).name() in trace for x in across for y in down)
            > 200,
        }
        if failed := [what for what, passed in outcomes.items() if not passed]:
            sys.exit(f"The bundle failed at {', '.join(failed)}.")
    print("The bundle ran the demo, a plan, an export, a letter and its helper, and drew a trace.")


def make_installer() -> None:
    if makensis() is None:
        print("makensis is not installed, so the installer was not compiled.")
        return
    # Around a Linux bundle it only proves that the script compiles, and is named accordingly.
    name = f"Shadowbook-{__version__}-setup.exe" if os.name == "nt" else "compile-check-only.exe"
    compile_installer(BUNDLE, __version__, BUILD / "shadowbook.ico", BUNDLE.parent / name)
    print(f"Compiled dist/{name}.")
    if os.name != "nt":
        try_installer(BUILD / "shadowbook.ico")


if __name__ == "__main__":
    if len(sys.argv) > 1:  # a bundle that is already installed
        try_out(Path(sys.argv[1]))
    else:
        build()
        try_out(BUNDLE)
        make_installer()
