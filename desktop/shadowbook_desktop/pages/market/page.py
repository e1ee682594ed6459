"""The Market page: models of NYISO's side, each answering one of a Supplier's questions."""

from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import Label, column
from shadowbook_desktop.widgets.page import Page


class MarketPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.set_body(column(Label("Models of NYISO's side of the market.", "muted")))
