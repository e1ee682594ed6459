"""What NYISO asked of a unit and what it did, as series to plot."""
