"""Market time, money, bid curves, table declarations, parameters and terms."""
