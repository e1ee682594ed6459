"""Timing for the benchmarks. Each module here with a `run(folder)` yields `Result`s."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass

from tests.checkout import python_environment


@dataclass
class Result:
    work: str
    measured: str
    target: str
    met: bool | None


@dataclass
class Cost:
    seconds: float
    megabytes: float
    output: str = ""

    def __add__(self, other):
        return Cost(self.seconds + other.seconds, max(self.megabytes, other.megabytes))


def process(*arguments, python=sys.executable):
    """The wall time and peak memory of a whole Python process."""
    started = time.perf_counter()
    child = subprocess.Popen(
        [python, *map(str, arguments)],
        env=python_environment(),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    output = child.stdout.read()
    _, status, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - started
    if os.waitstatus_to_exitcode(status) not in (0, 1) or "Traceback" in output:
        raise RuntimeError(output[-2000:])
    return Cost(seconds, usage.ru_maxrss / 1024, output)


def shadowbook(*arguments):
    return process("-m", "shadowbook", *arguments)


def timed(work):
    started = time.perf_counter()
    work()
    return time.perf_counter() - started
