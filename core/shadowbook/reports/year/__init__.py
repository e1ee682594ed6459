"""The book month by month: what was billed, what is open, and what it earned."""
