"""Automatic Generation Control: the 6-second signals, and how well a unit follows them."""
