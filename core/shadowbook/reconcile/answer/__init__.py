"""The answer to the analyst: totals, shares and findings that add up to one another."""
