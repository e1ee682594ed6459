"""Runs the rules over a resource's period, rounds to lines, and shows the working."""
