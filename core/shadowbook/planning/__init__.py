"""Choosing bids: drafts, their validation, the optimiser and the back-test."""
