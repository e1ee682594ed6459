"""Sets Shadowbook up in an environment of its own, and starts it. It needs only Python 3.11.

python installer/run.py [BOOK]            open the window; with no display, check the sample month
python installer/run.py test [ARGS]       run the tests
python installer/run.py shadowbook ARGS   run the command line
python installer/run.py lint              run ruff, mypy and import-linter
python installer/run.py bench [NAME...]   run the benchmarks
python installer/run.py bundle            build the frozen bundle, try it, and compile its installer
"""

import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import ModuleType

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / "python")
LEAST_PYTHON = (3, 11)
TASKS = {
    "test": [["pytest", "-n", "auto", "--maxprocesses", "4"]],
    "lint": [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"]],
    "bench": [["python", "-m", "tests.benchmarks"]],
    "bundle": [["python", "installer/bundle.py"]],
}


def as_administrator(command: list[str]) -> bool:
    """Install system packages where that is possible. Otherwise print how."""
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    sudo = [] if is_root else ["sudo"] if sys.stdin.isatty() else ["sudo", "-n"]
    print(f"Installing system packages: {' '.join(command)}", flush=True)
    if shutil.which(command[0]) and (is_root or shutil.which("sudo")):
        if command[0] == "apt-get":
            subprocess.call([*sudo, "apt-get", "update", "-qq"])
        if subprocess.call([*sudo, *command]) == 0:
            return True
    print(f"They could not be installed. Run this, then try again:\n  sudo {' '.join(command)}")
    return False


def system_libraries() -> ModuleType:
    path = ROOT / "desktop" / "shadowbook_desktop" / "system_libraries.py"
    spec = importlib.util.spec_from_file_location("system_libraries", path)
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def make_environment() -> None:
    if importlib.util.find_spec("ensurepip") is None:  # Debian ships it apart
        package = f"python{sys.version_info[0]}.{sys.version_info[1]}-venv"
        if not as_administrator(["apt-get", "install", "-y", package]):
            sys.exit(2)
    subprocess.check_call([sys.executable, "-m", "venv", "--clear", ENVIRONMENT])


def set_up(requirements: str) -> None:
    """Does nothing when the environment already has these pins."""
    pins = [ROOT / "installer" / name for name in ("requirements.txt", requirements)]
    wanted = b"".join(path.read_bytes() for path in (*pins, ROOT / "pyproject.toml"))
    digest = hashlib.sha256(wanted).hexdigest()
    # An environment holds the paths of its checkout and its Python, so it cannot outlive either.
    home, made_for = ENVIRONMENT / "made-for.txt", f"{ROOT}\n{sys.version}"
    if not home.exists() or home.read_text(encoding="utf-8") != made_for:
        make_environment()
        home.write_text(made_for, encoding="utf-8")
    stamp = ENVIRONMENT / f"{requirements}.sha256"
    if not stamp.exists() or stamp.read_text() != digest:
        print("Installing what Shadowbook needs. This takes a minute or two, once.", flush=True)
        pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.check_call([*pip, "--requirement", pins[1]])
        subprocess.check_call([*pip, "--no-deps", "--no-build-isolation", "--editable", ROOT])
        # As an installed package would be, even where Python is told to write no bytecode.
        subprocess.call([PYTHON, "-m", "compileall", "-q", "core", "desktop"], cwd=ROOT)
        stamp.write_text(digest)


def main(arguments: list[str]) -> int:
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if sys.version_info < LEAST_PYTHON:
        print(f"Shadowbook needs Python 3.11 or later. This is {sys.version.split()[0]}.")
        return 2
    task, system = "".join(arguments[:1]), system_libraries()
    set_up("requirements-dev.txt" if task in TASKS else "requirements.txt")
    if task == "shadowbook":
        return subprocess.call([PYTHON, "-m", "shadowbook", *arguments[1:]])
    if task not in TASKS and not system.has_display():
        print("There is no display, so the sample month is checked here.\n", flush=True)
        return subprocess.call([PYTHON, "-m", "shadowbook", "demo"])
    if task != "lint" and (command := system.install_command()) and not as_administrator(command):
        return 2
    if task not in TASKS:
        return subprocess.call([PYTHON, "-m", "shadowbook_desktop", *arguments])
    for program, *rest in TASKS[task]:
        if status := subprocess.call([PROGRAMS / program, *rest, *arguments[1:]], cwd=ROOT):
            return status
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except subprocess.CalledProcessError:
        sys.exit("The set-up failed: see the messages above. It needs the network the first time.")
