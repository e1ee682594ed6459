from shadowbook_desktop.widgets.page import Page


class OverviewPage(Page):
    pass
