"""What a sheet says of itself around its table: in its titles, its own name and its file's."""
