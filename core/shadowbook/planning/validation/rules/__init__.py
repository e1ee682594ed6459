"""The rules for bids. Each module declares its own with `bid_rule`."""
