"""What a seller of capacity owes in each hour, and the sanction for falling short."""
