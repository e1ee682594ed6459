"""The charges as the Rules page lists them. They are the same in every book."""

from shadowbook.rules.catalogue import Charge, all_charges
from shadowbook.rules.description import Description, describe


def charges() -> list[Charge]:
    """In the order of an invoice."""
    return list(all_charges().values())


def rule_of(name: str) -> tuple[Charge, Description]:
    return all_charges()[name], describe(name)
