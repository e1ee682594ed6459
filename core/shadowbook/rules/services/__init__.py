"""Voltage support, black start, Schedule 1, and what loads and exports pay for them."""
