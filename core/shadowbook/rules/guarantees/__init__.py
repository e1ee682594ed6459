"""The Bid Production Cost Guarantees (Att. C), and margin assurance."""
