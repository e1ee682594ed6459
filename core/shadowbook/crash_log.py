"""Where an unexpected error is written down."""

import os
import traceback
from datetime import datetime
from pathlib import Path

import platformdirs

_MOST_BYTES = 2_000_000


def log_path() -> Path:
    folder = os.environ.get("SHADOWBOOK_HOME") or platformdirs.user_log_dir("Shadowbook", False)
    return Path(folder) / "shadowbook.log"


def log_unexpected(error: BaseException) -> str:
    """Write the traceback to the log. Returns the message for the user."""
    path, details = log_path(), "".join(traceback.format_exception(error))
    message = f"Shadowbook met an error that it did not expect ({type(error).__name__}: {error})."
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        mode = "w" if path.exists() and path.stat().st_size > _MOST_BYTES else "a"
        with path.open(mode, encoding="utf-8") as log:
            log.write(f"{datetime.now():%Y-%m-%d %H:%M:%S}\n{details}\n")
    except OSError:
        return f"{message}\n{details}"
    return f"{message} Unfinished work was not saved. The details are in {path}."
