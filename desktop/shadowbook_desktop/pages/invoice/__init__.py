"""The Invoice page."""
