"""The prices that a plan expects, made only from what was known when bids closed."""
