"""What the import and set-up desks work with: staging files, previews, and checks across files."""
