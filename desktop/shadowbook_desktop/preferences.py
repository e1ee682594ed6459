"""What the window remembers between starts."""

import os
from pathlib import Path
from typing import Any

import platformdirs
from PySide6.QtCore import QSettings

_MOST_RECENT = 8


def home() -> Path:
    return Path(
        os.environ.get("SHADOWBOOK_HOME") or platformdirs.user_data_dir("Shadowbook", False)
    )


class Preferences:
    def __init__(self) -> None:
        self._settings = QSettings(str(home() / "window.ini"), QSettings.Format.IniFormat)

    def get(self, name: str, default: Any = None) -> Any:
        return self._settings.value(name, default)

    def put(self, name: str, value: Any) -> None:
        self._settings.setValue(name, value)

    @property
    def theme(self) -> str:
        return str(self.get("theme", "system"))

    @property
    def recent_books(self) -> list[Path]:
        return [Path(line) for line in str(self.get("recent", "")).splitlines()]

    def note_book(self, path: Path) -> None:
        paths = dict.fromkeys([path.resolve(), *self.recent_books])
        self.put("recent", "\n".join(map(str, list(paths)[:_MOST_RECENT])))
