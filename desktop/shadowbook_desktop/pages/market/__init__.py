"""The Market page."""
