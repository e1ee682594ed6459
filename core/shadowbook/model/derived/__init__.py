"""Rows that follow from other rows, and are worked out as the book is read."""
