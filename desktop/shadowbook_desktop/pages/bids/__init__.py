"""The Bids page."""
