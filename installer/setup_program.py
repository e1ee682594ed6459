"""Compiles the Windows installer around a folder."""

import os
import shutil
import subprocess
from pathlib import Path

SCRIPT = Path(__file__).resolve().with_name("shadowbook.nsi")
LIST_NAME = "shadowbook-installed.txt"


def makensis() -> str | None:
    return shutil.which("makensis") or shutil.which("makensis", path=r"C:\Program Files (x86)\NSIS")


def _list_contents(bundle: Path) -> None:
    """What an upgrade or an uninstall may remove."""
    paths = sorted((p for p in bundle.rglob("*") if p.name != LIST_NAME), reverse=True)
    lines = (
        "\\".join(path.relative_to(bundle).parts) + "\\" * path.is_dir()
        for path in sorted(paths, key=Path.is_dir)
    )
    (bundle / LIST_NAME).write_bytes("".join(f"{line}\r\n" for line in lines).encode("ascii"))


def compile_installer(bundle: Path, version: str, icon: Path, output: Path) -> None:
    _list_contents(bundle)
    values = {"VERSION": version, "BUNDLE": bundle, "ICON": icon, "OUTPUT": output}
    defines = [f"-D{key}={value}" for key, value in values.items()]
    defines += ["-DCHECK_ONLY"] * (os.name != "nt")
    subprocess.check_call([str(makensis()), "-V2", "-WX", *defines, str(SCRIPT)])
