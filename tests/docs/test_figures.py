"""`make figures` reaches every table and picture in the docs."""

import inspect
import re

import pytest
from click.testing import CliRunner

from tools.figures import __main__ as runner
from tools.figures import pages, wiring

PAGE = "Before.\n<!-- figure: a -->\nold\n<!-- end of figure -->\nBetween.\n"
OTHER = "<!-- figure: a-b -->\nother\n<!-- end of figure -->\n"


def yielded():
    sources = (inspect.getsource(it) for it in runner.scripts().values())
    return [name for it in sources for name in re.findall(r'yield \(?\s*"([\w.-]+)",', it)]


@pytest.fixture
def page(tmp_path, monkeypatch):
    path = tmp_path / "page.md"
    path.write_text(PAGE + OTHER)
    monkeypatch.setattr(pages, "pages", lambda: [path])
    monkeypatch.setattr(runner, "ROOT", tmp_path)
    return path


def test_each_table_has_one_script_and_one_place_that_is_filled():
    marked = [it for page in pages.pages() for it in pages.MARKED.findall(page.read_text("utf-8"))]
    assert sorted(name for name, _ in marked) == sorted(it for it in yielded() if "." not in it)
    assert [name for name, text in marked if not text.strip()] == []


def test_each_picture_but_the_signal_path_has_a_script():
    drawn = {it for it in yielded() if "." in it} | dict(wiring.figures()).keys()
    assert {it.name for it in pages.IMAGES.iterdir()} - drawn == {"signal-path.svg"}


def test_the_wiring_pictures_are_current():
    for name, drawing in wiring.figures():
        assert (pages.IMAGES / name).read_bytes() == drawing, "Run: python -m tools.figures wiring"


def test_a_figure_replaces_only_what_lies_between_its_own_markers(page):
    pages.write_figure("a", r"new \1")
    assert page.read_text() == PAGE.replace("old", "\nnew \\1\n") + OTHER


def test_a_script_that_fails_is_named_and_the_next_still_runs(page, monkeypatch):
    scripts = {"lost": lambda: iter([("nowhere", "42")]), "good": lambda: iter([("a", "new")])}
    monkeypatch.setattr(runner, "scripts", lambda: scripts)
    result = CliRunner().invoke(runner.main)
    assert result.exit_code == 1 and "did not finish: lost" in result.output
    assert "new" in page.read_text()
