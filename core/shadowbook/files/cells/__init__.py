"""Cells to typed values: numbers, names and flags."""
