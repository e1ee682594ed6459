"""The Supplier that keeps the book, as its letters name it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Company:
    name: str = ""
    #: Its organization name or ID at NYISO.
    customer: str = ""
    #: It may have several lines.
    address: str = ""
    contact: str = ""
    title: str = ""
    email: str = ""
    phone: str = ""
