"""Long series as compressed Arrow blocks. Every value comes back exactly as it went in."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pyarrow as pa

from shadowbook.model.arrays import Array, Ints

#: Short series share a block until it has this many rows; long ones are cut at the larger size.
SHARED_ROWS, MOST_ROWS = 8192, 65_536
_SCALE = 1000.0
_INT32_LIMIT = 2**31 - 1
_OPTIONS = pa.ipc.IpcWriteOptions(compression=pa.Codec("zstd", 1), use_threads=False)
_READ_OPTIONS = pa.ipc.IpcReadOptions(use_threads=False)


def cuts(series: Ints) -> Iterator[slice]:
    """Where to cut rows that are sorted by series."""
    edges = [0]
    for end in [*(np.flatnonzero(series[1:] != series[:-1]) + 1).tolist(), len(series)]:
        while end - edges[-1] > MOST_ROWS:
            edges.append(edges[-1] + MOST_ROWS)
        if end - edges[-1] >= SHARED_ROWS or end == len(series) > edges[-1]:
            edges.append(end)
    return (slice(start, end) for start, end in pairwise(edges))


def _packed(values: Array) -> tuple[str, Array]:
    """Whole numbers as steps, and decimals as thousandths, where that loses nothing."""
    if values.dtype.kind == "i":
        steps = values.astype(np.int64)
        steps[1:] -= values[:-1]
        fits = steps.min() > -_INT32_LIMIT and steps.max() < _INT32_LIMIT
        return "steps", steps.astype(np.int32) if fits else steps
    scaled = np.rint(values * _SCALE)
    if scaled.min() > -_INT32_LIMIT and scaled.max() < _INT32_LIMIT:
        whole = scaled.astype(np.int32)
        if np.array_equal(whole / _SCALE, values):
            return "thousandths", whole
    return "plain", np.ascontiguousarray(values)


def encode(columns: dict[str, Array]) -> bytes:
    arrays = {}
    for name, values in columns.items():
        packing, packed = _packed(values)
        arrays[f"{name}:{packing}"] = pa.array(packed)
    batch = pa.record_batch(arrays)
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, batch.schema, options=_OPTIONS) as writer:
        writer.write_batch(batch)
    return bytes(sink.getvalue())


def decode(data: bytes) -> dict[str, Array]:
    batch = pa.ipc.open_stream(data, options=_READ_OPTIONS).read_next_batch()
    columns = {}
    for heading, array in zip(batch.schema.names, batch.columns, strict=True):
        name, packing = heading.split(":")
        # Arrow's own conversion would load pandas.
        kind = "f" if packing == "plain" else "i"
        values = np.frombuffer(array.buffers()[1], f"<{kind}{array.type.byte_width}", len(array))
        if packing == "steps":
            values = np.cumsum(values, dtype=np.int64)
        columns[name] = values / _SCALE if packing == "thousandths" else values
    return columns
