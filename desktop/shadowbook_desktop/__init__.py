"""The Shadowbook window."""
