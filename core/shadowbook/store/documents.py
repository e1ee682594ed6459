"""What the user keeps beside the data: findings, closed months, mappings and drafts."""

import json
from typing import Any

from shadowbook.store.connection import Connection


class Documents:
    """Small JSON documents of one topic, by name."""

    def __init__(self, connection: Connection, topic: str) -> None:
        self._connection, self._topic = connection, topic

    def all(self) -> dict[str, Any]:
        found = self._connection.fetch(
            "SELECT name, body FROM documents WHERE topic = ? ORDER BY name", (self._topic,)
        )
        return {name: json.loads(body) for name, body in found}

    def get(self, name: str) -> Any:
        found = self._connection.fetch(
            "SELECT body FROM documents WHERE topic = ? AND name = ?", (self._topic, name)
        )
        return json.loads(found[0][0]) if found else None

    def update(self, bodies: dict[str, Any]) -> None:
        """Save several in one transaction. A body of None deletes."""
        with self._connection.writing() as sql:
            for name, body in bodies.items():
                key = (self._topic, name)
                sql.execute("DELETE FROM documents WHERE topic = ? AND name = ?", key)
                if body is not None:
                    sql.execute(
                        "INSERT INTO documents (topic, name, body) VALUES (?, ?, ?)",
                        (*key, json.dumps(body)),
                    )
