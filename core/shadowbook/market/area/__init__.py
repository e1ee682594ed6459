"""The fleet under simulated AGC, settled."""
