"""What is sent to NYISO: the claims, the letter that makes them, and its attachment."""
