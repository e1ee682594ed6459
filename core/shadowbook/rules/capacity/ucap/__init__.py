"""The UCAP that a resource may sell, and the history from which it is worked out."""
