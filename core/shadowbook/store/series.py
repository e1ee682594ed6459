"""Reads the tables that are kept in blocks: prices, dispatch and telemetry."""

import zlib
from collections import OrderedDict
from collections.abc import Container

import numpy as np

from shadowbook.model.arrays import Array, Ints
from shadowbook.model.columns import Table
from shadowbook.model.rows import Rows
from shadowbook.store import blocks, merging
from shadowbook.store.connection import Connection

_KEPT_ROWS = 1_200_000


def identities(series: Array, times: Array) -> Ints:
    return np.asarray(series.astype(np.int64, copy=False) << 32 | times)


class BlockReader:
    """It keeps the last blocks unpacked, since neighbouring series share them."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._kept: OrderedDict[int, dict[str, Array]] = OrderedDict()
        self._kept_rows = 0

    def rows(
        self,
        table: Table,
        numbers: tuple[int, int],
        times: tuple[int, int],
        excluded: Container[int],
    ) -> Rows:
        """The latest row of each series and time in these inclusive ranges, withdrawals too."""
        assert table.series and table.time
        found = self._connection.fetch(
            "SELECT file_id, id, first_time >= ?2 AND last_time <= ?3 FROM blocks WHERE kind = ?1 "
            "AND last_time >= ?2 AND first_time <= ?3 AND last_series >= ?4 AND first_series <= ?5",
            (table.kind, *times, *numbers),
        )
        parts = []
        for file_id, block_id, is_inside in sorted(found):
            if file_id not in excluded:
                part = Rows(table, self._block(block_id))
                first, end = np.searchsorted(part[table.series], [numbers[0], numbers[1] + 1])
                part = part.take(slice(first, end))
                if not is_inside:
                    part = part.take((part.times >= times[0]) & (part.times <= times[1]))
                parts.append(part.with_columns(file_id=np.broadcast_to(file_id, len(part))))
        rows = Rows.join(table, parts)
        is_one = numbers[0] == numbers[1]
        keys = rows.times if is_one else identities(rows[table.series], rows.times)
        if (keys[1:] > keys[:-1]).all():
            return rows
        sizes = [len(part) for part in parts]
        given = {
            name: np.repeat([name in part for part in parts], sizes)
            for name in merging.lasting_columns(table)
            if name in rows
        }
        return merging.latest(rows, keys, given)

    def _block(self, block_id: int) -> dict[str, Array]:
        if block_id in self._kept:
            self._kept.move_to_end(block_id)
            return self._kept[block_id]
        query = "SELECT data, checksum FROM blocks WHERE id = ?"
        found = self._connection.fetch(query, (block_id,))
        if not found or zlib.crc32(found[0][0]) != found[0][1]:
            raise self._connection.damaged()
        block = self._kept[block_id] = blocks.decode(found[0][0])
        self._kept_rows += len(block["row"])
        while self._kept_rows > _KEPT_ROWS:
            self._kept_rows -= len(self._kept.popitem(last=False)[1]["row"])
        return block

    def forget(self) -> None:
        """Needed after a rollback, which frees block numbers for other rows."""
        self._kept.clear()
        self._kept_rows = 0
