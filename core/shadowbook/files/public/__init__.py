"""What the readers of NYISO's public logs share."""
