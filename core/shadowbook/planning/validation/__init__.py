"""Whether NYISO would take a bid, and what else its author should know."""
