"""A second process, which settles a month's resources from the far end of the list.

It is an ordinary program and not a copy of this one, so it needs no guard in a user's script, and
is safe to start from any thread and from the frozen bundle. Nobody waits for it: whatever it has
not delivered is settled as if it had never started.
"""

import json
import sys
from pathlib import Path

from shadowbook.model.market_time import Span
from shadowbook.model.running.process import tune_for_arrays
from shadowbook.settlement.ledger import Ledger, release
from shadowbook.settlement.second_core import send
from shadowbook.store import history
from shadowbook.store.connection import Connection
from shadowbook.store.view import View


def main() -> None:
    tune_for_arrays()
    task = json.loads(sys.stdin.buffer.read())
    connection = Connection(Path(task["book"]))
    # The bundle's two programs hold the same rules, although they are different files.
    same_rules = getattr(sys, "frozen", False) or release() == task["release"]
    if not same_rules or repr(history.revision(connection)) != task["revision"]:
        return
    ledger = Ledger(View(connection, task["excluded"], task["preferred"]))
    for name in task["names"]:
        send(sys.stdout.buffer, ledger.settle_one(name, Span(*task["month"])).to_bytes())


if __name__ == "__main__":
    main()
