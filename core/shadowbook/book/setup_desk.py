"""Setting a book up: the company, its resources, and each month's checklist."""

from shadowbook.book.desk import Desk


class SetupDesk(Desk):
    pass
