"""From the stamps in a column to UTC seconds."""
