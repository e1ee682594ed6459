"""Colours, in light and dark."""

from importlib import resources
from pathlib import Path
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFontDatabase, QIcon, QPalette
from PySide6.QtWidgets import QApplication

THEMES = ("system", "light", "dark")
_TONES = {
    "window": ("#f4f5f7", "#171b21"),
    "base": ("#ffffff", "#1f252d"),
    "stripe": ("#f8f9fb", "#232a33"),
    "button": ("#ffffff", "#2b333e"),
    "line": ("#d5dae1", "#3a4350"),
    "text": ("#1b2430", "#e4e8ee"),
    "muted": ("#5b6573", "#9aa5b4"),
    "accent": ("#2563b0", "#79b0f5"),
    "selected": ("#d6e5f8", "#2c486b"),
    "good": ("#1b7a43", "#62c98d"),
    "warn": ("#8a5a00", "#e8b64c"),
    "bad": ("#b3261e", "#f5877d"),
    "good_wash": ("#e5f4ea", "#1c3327"),
    "warn_wash": ("#fdf3dc", "#38301b"),
    "bad_wash": ("#fce9e7", "#3d2423"),
    "side": ("#1f2b3a", "#11151a"),
    "blue": ("#1f6fc5", "#6aaefc"),
    "orange": ("#d9730d", "#f5a04a"),
    "green": ("#12876a", "#45c9a3"),
    "purple": ("#8650b8", "#c39af0"),
}
_STYLE = Template("""
#side { background: $side; }
#side QLabel { color: #9fb0c6; }
#side #brand { color: white; font-size: 17px; font-weight: 600; }
#side QListWidget { background: transparent; border: none; color: #c9d4e3; outline: none; }
#side QListWidget::item { padding-left: 8px; border-radius: 6px; border: 1px solid transparent; }
#side QListWidget::item:hover { background: #2b3a4e; }
#side QListWidget::item:selected { background: #35507a; color: white; }
#side QListWidget::item:disabled { color: #8496ad; background: transparent; }
#side QListWidget::item:focus { border-color: #9fb0c6; }
#side QScrollBar { background: $side; width: 5px; }
#side QScrollBar::handle { background: #35507a; }
#side QScrollBar::add-line, #side QScrollBar::sub-line { height: 0; }
#side QScrollBar::add-page, #side QScrollBar::sub-page { background: $side; }
QLabel[role="title"] { font-size: 19px; font-weight: 600; }
QLabel[role="heading"] { font-weight: 600; }
QLabel[role="figure"] { font-size: 20px; font-weight: 600; }
QLabel[role="muted"] { color: $muted; }
QLabel[role="good"], QLabel[role="warn"], QLabel[role="bad"] { border-radius: 6px; }
QLabel[role="good"] { background: $good_wash; color: $good; }
QLabel[role="warn"] { background: $warn_wash; color: $warn; }
QLabel[role="bad"] { background: $bad_wash; color: $bad; }
#verdict { font-size: 15px; font-weight: 600; }
QFrame[role="card"] { background: $base; border: 1px solid $line; border-radius: 6px; }
QTableView, QTextBrowser, QPlainTextEdit { border: 1px solid $line; }
QTableView { gridline-color: $line; }
QTableView QTableCornerButton::section { background: $window; border: none; }
QTableView::item { padding: 0 4px; }
QTableView::item:selected { background: $selected; color: $text; }
QTableView:focus, QTextBrowser:focus, QPlainTextEdit:focus { border-color: $accent; }
QHeaderView::section { background: $window; color: $muted; font-weight: 600; padding: 4px 7px;
    border: none; border-bottom: 1px solid $line; }
QTabWidget::pane { border: none; border-top: 1px solid $line; padding-top: 6px; }
QTabBar::tab { padding: 6px 12px; color: $muted; border-bottom: 2px solid transparent; }
QTabBar::tab:selected { color: $text; border-bottom-color: $accent; }
QTabBar::tab:focus { background: $selected; }
QCheckBox::indicator, QListView::indicator { width: 12px; height: 12px; border: 1px solid $muted;
    border-radius: 3px; background: $base; }
QCheckBox::indicator:checked, QListView::indicator:checked { background: #2563b0;
    image: url("$tick"); }
QCheckBox:focus { color: $accent; }
QPushButton:focus, QToolButton:focus, QComboBox:!editable:focus { background-color: $selected; }
QLineEdit { border: 1px solid $line; border-radius: 3px; padding: 3px; }
QLineEdit:focus { border-color: $accent; }
QComboBox QLineEdit, QAbstractSpinBox QLineEdit, QTableView QLineEdit { border: none; padding: 0; }
QSplitter::handle { background: transparent; }
""")
_state = {"dark": False}


def hue(tone: str) -> str:
    """A tone of the present theme, as #rrggbb."""
    return _TONES[tone][_state["dark"]]


def colour(tone: str, alpha: int = 255) -> QColor:
    found = QColor(hue(tone))
    found.setAlpha(alpha)
    return found


def _icon_path(name: str) -> str:
    return Path(str(resources.files("shadowbook_resources")), "icons", f"{name}.svg").as_posix()


def icon(name: str) -> QIcon:
    return QIcon(_icon_path(name))


def apply(name: str) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    _state["dark"] = name == "dark" or (name == "system" and system_is_dark)
    if not application.styleSheet():
        application.setStyle("Fusion")
        font = application.font()
        if font.family() in ("Sans Serif", "DejaVu Sans") and QFontDatabase.hasFamily("Inter"):
            font.setFamily("Inter")
        font.setFeature(font.Tag("tnum"), 1)  # digits of one width, so that amounts line up
        application.setFont(font)
    role, palette = QPalette.ColorRole, QPalette(colour("button"), colour("window"))
    for tone, roles in {
        "base": (role.Base, role.ToolTipBase),
        "stripe": (role.AlternateBase,),
        "text": (
            role.Text,
            role.WindowText,
            role.ButtonText,
            role.ToolTipText,
            role.HighlightedText,
        ),
        "muted": (role.PlaceholderText,),
        "selected": (role.Highlight,),
        "accent": (role.Link, role.Accent),
    }.items():
        for each in roles:
            palette.setColor(each, colour(tone))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, colour("muted", 140))
    application.setPalette(palette)
    application.setStyleSheet(
        _STYLE.substitute({tone: hue(tone) for tone in _TONES}, tick=_icon_path("tick"))
    )
