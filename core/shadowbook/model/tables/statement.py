"""NYISO's statement, the map from its labels to our charges, and the book's own settings."""

from dataclasses import replace

from shadowbook.model.columns import RESOURCE, Column, Table, Type

STATEMENT = Table(
    "statement",
    "Statement",
    "NYISO's invoice or detailed statement, at any grain.",
    (
        Column(
            "version",
            about="1.0 is the first monthly invoice",
            lowest=0,
            highest=99,
            default=1.0,
            synonyms=("invoice version",),
        ),
        replace(RESOURCE, required=False, about="Blank for a line that covers all resources"),
        Column(
            "charge",
            Type.TEXT,
            about="Our name, or NYISO's label or billing code",
            required=True,
            synonyms=("billing code",),
        ),
        Column("period", Type.PERIOD, about="An hour, a day or a month", required=True),
        Column(
            "amount",
            unit="$",
            about="Positive when paid to the Supplier",
            required=True,
            lowest=-1e11,
            highest=1e11,
        ),
        Column("mwh", unit="MWh", about="The quantity billed"),
        Column("price", unit="$/MWh", about="The price billed"),
        Column(
            "period_end",
            Type.DAY,
            about="The last day of a line that covers several, such as a week",
            synonyms=("last day", "end date"),
        ),
        Column(
            "invoice",
            Type.TEXT,
            about="The name or date of the invoice that carried the line",
            synonyms=("invoice number",),
        ),
        Column("adjustment", Type.FLAG, about="It adds to what was billed before for its period"),
    ),
    key=("version", "resource", "charge", "period", "period_end", "invoice", "adjustment"),
    time="period",
    repeats=True,
    reissue_scope=("version", "resource", "invoice"),
    settles=False,
)

LABELS = Table(
    "labels",
    "Statement labels",
    "What each of NYISO's labels or billing codes stands for.",
    (
        Column("label", Type.TEXT, about="As the statement has it", required=True),
        Column("charges", Type.TEXT, about="Our names, joined by +, or as_billed", required=True),
        Column("reverse_sign", Type.FLAG, about="The statement shows a charge as positive"),
    ),
    key=("label",),
    settles=False,
)

SETTINGS = Table(
    "settings",
    "Settings",
    "This book's own values for the tariff's parameters.",
    (
        Column("setting", Type.TEXT, about="The parameter's name", required=True),
        Column("value", Type.TEXT, about="A number, or one of its choices", required=True),
        Column("from_day", Type.DAY, about="The first day it holds; blank for always"),
    ),
    key=("setting", "from_day"),
)

TABLES = (STATEMENT, LABELS, SETTINGS)
