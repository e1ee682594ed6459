"""The yearly update of the ICAP Demand Curves."""
