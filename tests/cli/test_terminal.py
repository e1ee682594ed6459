"""What differs on Windows, as far as it can be shown elsewhere."""

import errno
import subprocess
import sys

import pytest

from shadowbook.cli import terminal
from shadowbook_desktop import notices
from tests.checkout import python_environment


@pytest.mark.parametrize(
    ("page", "written"), [("cp437", "Côte: -$5 x 2 Σ"), ("cp1252", "Côte: -$5 × 2 sum")]
)
def test_output_follows_a_named_code_page_and_keeps_its_minus(page, written):
    text = "Côte: −$5 × 2 Σ"
    script = f"from shadowbook.cli import terminal; terminal.set_encodings(); print({text!a})"
    output = subprocess.check_output(
        [sys.executable, "-c", script], env=python_environment(PYTHONIOENCODING=page)
    )
    assert output.decode(page).strip() == written


def test_wildcards_are_expanded_and_brackets_are_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("meter1.csv", "meter[1].csv"):
        (tmp_path / name).touch()
    given = ["meter[1].csv", "meter[1]*", "*.csv", "*.xlsx"]
    assert terminal.with_wildcards(given) == [
        "meter[1].csv",
        "meter[1].csv",
        "meter1.csv",
        "meter[1].csv",
        "*.xlsx",
    ]


def test_a_closed_pipe_is_known_by_either_error():
    errors = [
        OSError(errno.EPIPE, ""),
        OSError(errno.EINVAL, ""),
        OSError(errno.EINVAL, "", "a.csv"),
    ]
    assert [*map(terminal.is_closed_pipe, errors)] == [True, True, False]


def test_the_notices_hold_qts_licence():
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in notices.gather()[-50_000:]
