"""The commands. A module is loaded only when its command runs, so that each starts quickly."""

#: For each command: its module here, and its line in `--help`.
COMMANDS = {
    "demo": ("demo", "Make the sample book, check it and write its workbook."),
    "import": ("importing", "Import files, folders and zips."),
    "prices": ("prices", "List hourly LBMPs."),
    "settle": ("settle", "Work out every line."),
    "check": ("check", "Compare our figures with the statement."),
    "summary": ("summary", "Give the totals of each month."),
    "forgone": ("summary", "Rank the money left on the table."),
    "explain": ("explaining", "Show a line's formula with its numbers."),
    "dispute": ("dispute", "Write the papers for a dispute."),
    "capacity": ("capacity", "Check that capacity sold was offered."),
    "validate": ("planning", "Check bid files against NYISO's rules."),
    "plan": ("planning", "Find the most profitable schedule."),
    "drafts": ("planning", "List the draft bids, or export them."),
    "backtest": ("planning", "See what bids would have earned on past days."),
    "net-revenue": ("net_revenue", "Work out what a unit would have earned."),
    "market": ("market", "Model NYISO's auctions, area control and reserve clearing."),
    "history": ("history", "List the book's imports and edits."),
    "undo": ("history", "Undo an import, or bring it back."),
    "set": ("settings", "Give a setting this book's own value."),
    "backup": ("backup", "Write a whole copy of the book."),
    "template": ("template", "Write a blank file for a kind of data."),
}
