"""Tunes a process that Shadowbook owns. A script that only imports it is left as it is."""

import ctypes
import gc
import os
import sys
from contextlib import suppress

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3
_MEGABYTE = 2**20


def tune_for_arrays() -> None:
    """Settling makes and frees the same large arrays and small tuples again and again."""
    gc.set_threshold(50_000)
    # No matrix here is large, and the library's idle threads spin on the other core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.platform == "linux":
        # By default glibc hands each such array back, and the next must be paged in afresh.
        with suppress(OSError, AttributeError):
            set_option = ctypes.CDLL(None).mallopt
            set_option(_MMAP_THRESHOLD, 32 * _MEGABYTE)
            set_option(_TRIM_THRESHOLD, 96 * _MEGABYTE)
