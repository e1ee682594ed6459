# PyInstaller's recipe: both commands in one folder. Build it with `python installer/run.py bundle`.
import re
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

ROOT = Path(SPECPATH).parent
RESOURCES = ROOT / "resources" / "shadowbook_resources"
UNUSED_MODULES = [
    *(f"PySide6.Qt{name}" for name in ("Network", "Qml", "Quick", "Sql", "DBus", "Xml", "Designer")),
    *(f"pyarrow.{name}" for name in ("flight", "_flight", "substrait", "_substrait", "parquet", "_parquet")),
    *(f"pyarrow.{name}" for name in ("dataset", "_dataset", "orc", "_orc", "_s3fs", "_gcsfs", "_azurefs")),
    "pyarrow._hdfs", "pyarrow.tests", "pyqtgraph.examples", "pyqtgraph.opengl", "pandas.tests",
    "pandas.io.formats.style", "pandas.io.clipboard", "pandas.plotting._matplotlib", "numpy.f2py",
    "numpy.testing", "pygments", "markdown_it", "sqlite_utils.cli", "doctest", "pdb", "tkinter", "readline",
    "pytest", "mypy", "setuptools", "pip", "PyInstaller",
]
UNUSED_FILES = re.compile(
    r"Qt6?(Qml|Quick|Pdf|VirtualKeyboard|Network|EglFS|EglFs)|PySide6/(Qt/)?translations/"
    r"|plugins/(tls|networkinformation|egldeviceintegrations|generic)/|libq(pdf|vnc|eglfs|linuxfb|gtk3)"
    r"|lib(g[td]k|atk|cairo|pango|pixman|thai|datrie|readline|tinfo)|opengl32sw"
    r"|pyarrow/(include|includes|src|tests)/|arrow(_python)?_flight"
    r"|\.(pyx|pxd|pxi|pyi|lib)$|pyqtgraph/icons/peegee"
)

analysis = Analysis(
    [str(ROOT / "installer" / "frozen.py")],
    pathex=[str(ROOT / part) for part in ("core", "desktop", "resources")],
    # Rules, tables, commands and pages are found by discovery, which PyInstaller cannot follow.
    hiddenimports=[*collect_submodules("shadowbook"), *collect_submodules("shadowbook_desktop"), "tzdata"],
    datas=[
        (str(RESOURCES / "parameters"), "shadowbook_resources/parameters"),
        (str(RESOURCES / "icons"), "shadowbook_resources/icons"),
        *collect_data_files("reportlab", includes=["fonts/Vera*.ttf"]),
        (str(ROOT / "docs"), "shadowbook_resources/manual"),
    ],
    excludes=UNUSED_MODULES,
)
archive = PYZ(analysis.pure)
icon = str(ROOT / "build" / "shadowbook.ico")
programs = [
    # PyInstaller's usual _internal would mix with another program's in a shared folder.
    EXE(
        archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon,
        contents_directory="shadowbook-files",
    )
    for name, console in (("shadowbook", True), ("shadowbook-desktop", False))
]
kept = [
    entry
    for entry in analysis.binaries + analysis.datas
    if not UNUSED_FILES.search(entry[0].replace("\\", "/"))
]
COLLECT(*programs, kept, name="Shadowbook")
