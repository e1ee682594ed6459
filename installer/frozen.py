"""The bundle's two programs share this entry point, and are told apart by name."""

import sys
from pathlib import Path

if Path(sys.executable).stem.lower() == "shadowbook-desktop":
    from shadowbook_desktop.app import main
else:
    from shadowbook.cli import main

main()
