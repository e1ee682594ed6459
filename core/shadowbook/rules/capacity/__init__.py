"""Installed capacity (MST 5.12, 5.14), as pure functions of the book's rows."""
