import re

import pytest

import shadowbook
from shadowbook.cli.group import shadowbook as commands
from shadowbook.model.running.discovery import modules_of
from tests import manual
from tests.checkout import ROOT

DOCS = ROOT / "docs"


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", manual.PAGES)
def test_every_charge_column_and_setting_is_in_the_manual(name):
    assert page(name) == manual.text_of(name), "run: python -m tests.manual"


def test_every_command_and_flag_is_in_the_manual():
    modules_of("shadowbook.cli.commands")
    text = "".join(page(path.name) for path in DOCS.glob("*.md"))
    assert [name for name in commands.commands if f"`{name} " not in page("commands.md")] == []
    flags = [
        o
        for command in commands.commands.values()
        for p in command.params
        for o in p.opts
        if o.startswith("--")
    ]
    assert [flag for flag in flags if flag not in text] == []


def test_every_link_leads_somewhere_and_every_page_is_listed():
    for path in [ROOT / "README.md", *DOCS.glob("*.md")]:
        for target in re.findall(r"\]\(([^)#]+\.\w+)", path.read_text(encoding="utf-8")):
            assert (path.parent / target).exists(), f"{path.name}: {target}"
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [path.name for path in DOCS.glob("*.md") if f"docs/{path.name}" not in readme] == []


def test_the_api_pages_example_runs(sample_folder, tmp_path, monkeypatch):
    assert all(name in page("api.md") for name in shadowbook.__all__)
    monkeypatch.chdir(tmp_path)
    example = re.search(r"```python\n(.*?)```", page("api.md"), re.DOTALL)[1]
    names = {}
    exec(example.replace("november/", (sample_folder / "files").as_posix()), names)
    assert (
        len(names["lines"]) > 100
        and not names["check"].is_clean
        and (tmp_path / "day.xlsx").exists()
    )
    assert len(names["plan"]) == 24 and names["plan"].attrs["notes"]
    assert list(names["sanctions"].columns[:4]) == ["resource", "day", "short_mw", "sanction"]
