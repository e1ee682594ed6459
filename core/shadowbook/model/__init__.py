"""The market's vocabulary: time, money, bid curves, tables, parameters and errors."""
