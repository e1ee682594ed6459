"""A unit's inputs as terms: prices, schedules, bids, events and output."""
