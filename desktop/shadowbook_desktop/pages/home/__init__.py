"""The whole book at a glance."""
