"""Money left on the table: what the Supplier could have had by acting otherwise."""
