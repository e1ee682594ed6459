"""Starts the helper process, and gathers what it delivers."""

import json
import os
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

_SIZE_BYTES = 8


def send(pipe: IO[bytes], data: bytes) -> None:
    pipe.write(len(data).to_bytes(_SIZE_BYTES) + data)
    pipe.flush()


def _command() -> list[str] | None:
    """None on one core, and inside a program such as Excel, whose executable is not Python."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    program = Path(sys.executable or "")
    if (cores or 1) < 2:
        return None
    if not getattr(sys, "frozen", False):
        is_python = program.name.lower().startswith("python")
        return [str(program), "-P", "-m", "shadowbook.settlement.helper"] if is_python else None
    is_ours = program.stem.lower().startswith("shadowbook")
    return [str(program.with_stem("shadowbook")), "--settling-helper"] if is_ours else None


class SecondCore:
    """Does nothing until it is started, and nothing at all if it cannot be."""

    def __init__(self) -> None:
        #: Each resource's packed lines, as they arrive.
        self.delivered: dict[str, bytes] = {}
        self.is_started = False
        self._running: tuple[subprocess.Popen[bytes], threading.Thread] | None = None

    def start(self, names: list[str], **task: Any) -> None:
        self.is_started = True
        if (command := _command()) is None:
            return
        paths = {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        with suppress(OSError):
            process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | paths | {"OPENBLAS_NUM_THREADS": "1"},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
            reader = threading.Thread(target=self._gather, args=(process, names, task), daemon=True)
            self._running = (process, reader)
            reader.start()

    def _gather(self, process: "subprocess.Popen[bytes]", names: list[str], task: Any) -> None:
        assert process.stdin and process.stdout
        with suppress(OSError), process.stdout as pipe:
            with process.stdin:
                process.stdin.write(json.dumps({"names": names, **task}).encode())
            for name in names:
                size = int.from_bytes(pipe.read(_SIZE_BYTES))
                # Anything else that it may print makes no sense as a size.
                if not 0 < size < 2**28 or len(data := pipe.read(size)) < size:
                    return
                self.delivered[name] = data

    def stop(self) -> None:
        if self._running:
            process, reader = self._running
            process.kill()
            process.wait()
            reader.join()
