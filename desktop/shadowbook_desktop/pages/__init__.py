"""The pages of the side bar. None is made until a book is open."""

from typing import NamedTuple


class Entry(NamedTuple):
    #: Its package here, which also names its icon.
    package: str
    #: Its class in that package's `page.py`.
    page: str
    #: Shown beside its title.
    purpose: str


#: The side bar's headings, and the pages under each by their titles.
GROUPS = {
    "": {"Home": Entry("home", "HomePage", "What needs attention, and the year so far")},
    "What you are paid": {
        "Overview": Entry("overview", "OverviewPage", "Is this month's invoice right?"),
        "Invoice check": Entry(
            "invoice", "InvoicePage", "Each difference, its working, and your letter"
        ),
        "Invoices": Entry(
            "invoices", "InvoicesPage", "Approve them, follow disputes, and post the journal"
        ),
        "Traces": Entry("traces", "TracesPage", "What a unit was asked to do, and what it did"),
    },
    "What you offer": {
        "Capacity": Entry("capacity", "CapacityPage", "Do your bids cover what you sold?"),
        "Bids": Entry("bids", "BidsPage", "Write, test and export tomorrow's bids"),
        "Market": Entry("market", "MarketPage", "What if? Models of NYISO's auctions and dispatch"),
    },
    "Your book": {
        "Data": Entry("data", "DataPage", "What the book holds, and what it lacks"),
        "Rules": Entry("rules", "RulesPage", "How each charge is worked out, and the settings"),
    },
}
PAGES = {title: entry for group in GROUPS.values() for title, entry in group.items()}
