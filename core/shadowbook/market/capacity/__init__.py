"""The capacity market: its spot auction, withholding, External CRIS and what load pays."""
