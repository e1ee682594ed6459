"""How sure the check is of each line, and what would make it surer."""
