"""What a unit costs to run on a day, and its most profitable schedule at given prices."""
