"""Bytes to checked tables. There is one reader: a recognised layout is just a mapping."""
