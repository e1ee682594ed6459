"""The Supplier's own account codes and owners, for the month-end journal."""

from dataclasses import replace

from shadowbook.model.columns import RESOURCE, Column, Table, Type

_ANY_RESOURCE = replace(
    RESOURCE, required=False, about="Blank for all that have no row of their own"
)

ACCOUNTS = Table(
    "accounts",
    "Account codes",
    "The account in your general ledger to which each amount is posted.",
    (
        Column(
            "item",
            Type.TEXT,
            about="A charge, a group of charges or a statement's label; or revenue (any other), "
            "accrued, receivable or prior_period",
            required=True,
        ),
        Column("account", Type.TEXT, about="Its code", required=True, synonyms=("account code",)),
        _ANY_RESOURCE,
    ),
    key=("item", "resource"),
    settles=False,
)

OWNERS = Table(
    "owners",
    "Owners' shares",
    "Who owns each resource. A resource's shares add up to 100.",
    (
        Column("owner", Type.TEXT, about="The owner's name or company code", required=True),
        Column("share_percent", unit="%", about="Its share", required=True, lowest=0, highest=100),
        _ANY_RESOURCE,
        Column("from_day", Type.DAY, about="The shares hold for months that begin on or after it"),
    ),
    key=("owner", "resource", "from_day"),
    settles=False,
)

TABLES = (ACCOUNTS, OWNERS)
