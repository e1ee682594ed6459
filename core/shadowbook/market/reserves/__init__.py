"""The clearing of reserves and regulation."""
