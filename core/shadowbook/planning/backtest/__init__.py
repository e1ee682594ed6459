"""What a bid would have earned on past days, settled by the same rules as the invoice."""
