"""Compares our figures with the statement, and finds out why they differ."""
