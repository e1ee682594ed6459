"""The most profitable schedule for a price taker: a mixed-integer programme on HiGHS."""
