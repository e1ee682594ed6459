"""The book over any period: month by month, and money left on the table."""

from shadowbook.book.desk import Desk


class SummaryDesk(Desk):
    pass
