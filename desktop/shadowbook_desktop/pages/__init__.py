"""The pages of the side bar. None is made until a book is open."""

#: For each title: its package here, which also names its icon, and its class in `page.py`.
PAGES = {
    "Home": ("home", "HomePage"),
    "Overview": ("overview", "OverviewPage"),
    "Invoice check": ("invoice", "InvoicePage"),
    "Invoices": ("invoices", "InvoicesPage"),
    "Traces": ("traces", "TracesPage"),
    "Capacity": ("capacity", "CapacityPage"),
    "Bids": ("bids", "BidsPage"),
    "Market": ("market", "MarketPage"),
    "Data": ("data", "DataPage"),
    "Rules": ("rules", "RulesPage"),
}
