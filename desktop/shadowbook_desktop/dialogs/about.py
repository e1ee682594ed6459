"""The About box, with the licences of what Shadowbook is built on."""

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from shadowbook import __version__
from shadowbook_desktop.dialogs.form import Form
from shadowbook_desktop.notices import notices
from shadowbook_desktop.widgets.basics import Label, column


def show_about(parent: QWidget) -> Form:
    dialog = Form(parent, "About Shadowbook", 760, 560)
    text = QPlainTextEdit(notices(), readOnly=True)
    about = (
        "An offline settlement workstation for Suppliers in New York's power market. It is not "
        "NYISO's, and has never been checked against a real NYISO invoice."
    )
    heading = Label(f"Shadowbook {__version__}", "title")
    dialog.set_body(
        column(heading, Label(about, wrap=True), Label("Third-party licences", "heading"), text),
        "Close",
    )
    dialog.open()
    return dialog
