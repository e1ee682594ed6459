"""The rules of the house that import-linter cannot state."""

import ast
import graphlib
import subprocess
import sys

from tests.checkout import ROOT, python_environment

OPEN_ROOMS = ("book", "cli", "model", "sample", "crash_log")
MODULES = {
    ".".join(path.relative_to(ROOT / top).with_suffix("").parts).removesuffix(".__init__"): path
    for top in ("core", "desktop")
    for path in (ROOT / top).rglob("*.py")
}


def nodes(kind, prefixes=("shadowbook_desktop", "shadowbook.cli")):
    for module, path in MODULES.items():
        if module.startswith(prefixes):
            tree = ast.parse(path.read_text(encoding="utf-8"))
            yield from ((module, node) for node in ast.walk(tree) if isinstance(node, kind))


def test_the_window_and_the_commands_take_only_types_and_constants_from_below_the_book():
    functions = [
        (module, name.name)
        for module, node in nodes(ast.ImportFrom)
        if node.module.startswith("shadowbook.") and node.module.split(".")[1] not in OPEN_ROOMS
        for name in node.names
        if name.name[0].islower()
    ]
    assert functions == []


def test_they_never_reach_behind_the_book():
    behind = [
        (module, node.lineno)
        for module, node in nodes(ast.Attribute)
        if node.attr == "ledger" or ast.unparse(node).endswith(("book.file", "opened.file"))
    ]
    assert behind == []


def test_no_module_imports_one_that_imports_it():
    graph = graphlib.TopologicalSorter()
    for module, node in nodes(ast.ImportFrom, "shadowbook"):
        for name in node.names:
            inner = f"{node.module}.{name.name}"
            graph.add(module, inner if inner in MODULES else node.module)
    assert "shadowbook.book.book" in graph.static_order()


def test_settling_from_the_command_line_loads_no_slow_library(sample_path):
    script = (
        "import atexit, sys; from shadowbook.cli import main\n"
        "slow = {'pandas', 'openpyxl', 'highspy', 'sqlite_utils', 'rich'}\n"
        "atexit.register(lambda: print('slow:', *slow & set(sys.modules))); main()"
    )
    command = [sys.executable, "-c", script, "settle", sample_path, "2026-11-10", "--csv"]
    done = subprocess.run(command, env=python_environment(), capture_output=True, text=True)
    assert "da_energy" in done.stdout and done.stdout.endswith("slow:\n")
