"""The company's details, as they are typed."""

from PySide6.QtWidgets import QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from shadowbook.model.company import Company
from shadowbook_desktop.widgets.basics import STRETCH, column

_TITLES = {
    "name": "Company",
    "customer": "Name or ID at NYISO",
    "address": "Address",
    "contact": "Your name",
    "title": "Your title",
    "email": "Email",
    "phone": "Phone",
}


class CompanyFields(QWidget):
    def __init__(self, company: Company) -> None:
        super().__init__()
        self.address = QPlainTextEdit(company.address, tabChangesFocus=True)
        self.address.setFixedHeight(self.fontMetrics().lineSpacing() * 3 + 14)
        self.boxes = {n: QLineEdit(getattr(company, n)) for n in _TITLES if n != "address"}
        form = QFormLayout()
        for name, title in _TITLES.items():
            form.addRow(title, self.boxes.get(name, self.address))
        self.setLayout(layout := column(form, STRETCH))
        layout.setContentsMargins(9, 9, 9, 9)

    @property
    def value(self) -> Company:
        texts = {name: box.text().strip() for name, box in self.boxes.items()}
        return Company(address=self.address.toPlainText().strip(), **texts)
