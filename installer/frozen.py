"""The bundle's two programs share this entry point, and are told apart by name."""

import sys
from pathlib import Path

if sys.argv[1:] == ["--settling-helper"]:
    from shadowbook.settlement.helper import main
elif Path(sys.executable).stem.lower() == "shadowbook-desktop":
    from shadowbook_desktop.app import main
else:
    from shadowbook.cli import main

main()
