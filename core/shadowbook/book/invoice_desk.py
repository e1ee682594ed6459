"""NYISO's invoices: what each carried, and NYISO's own record beside ours."""

from shadowbook.book.desk import Desk


class InvoiceDesk(Desk):
    pass
