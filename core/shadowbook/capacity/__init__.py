"""The capacity check: what failed, what is at risk, and what falls due."""
