"""The expression tree, and its readings: amount, working and Excel formula."""
