"""python -m tests.benchmarks [NAME...]: prints each figure beside its target."""

import compileall
import importlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.checkout import ROOT, python_environment

HERE = Path(__file__).parent


def run_one(name):
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SHADOWBOOK_HOME"] = folder
        for result in importlib.import_module(f"tests.benchmarks.{name}").run(Path(folder)):
            verdict = {True: "met", False: "MISSED", None: ""}[result.met]
            print(
                f"| {result.work} | {result.measured} | {result.target} | {verdict} |", flush=True
            )


for part in ("core", "desktop"):
    compileall.compile_dir(ROOT / part, quiet=1)
if len(sys.argv) == 2:
    run_one(sys.argv[1])
else:
    names = [
        path.stem for path in sorted(HERE.glob("*.py")) if "\ndef run(" in path.read_text("utf-8")
    ]
    for name in sys.argv[1:] or names:
        # Each in a process of its own, so that one's memory is not counted in the next.
        command = [sys.executable, "-m", "tests.benchmarks", name]
        subprocess.run(command, env=python_environment(), check=True)
