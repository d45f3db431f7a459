"""The examples in the docs are ones that work."""

import importlib
import re
import shlex

import click
import pytest
from ruamel.yaml import YAML

import pitchgen
from pitchgen.cli.main import VERBS
from pitchgen.notation.expect import Expected, compare
from tools.figures.pages import DOCS, ROOT, pages

API, SCORING = DOCS / "reference/api.md", DOCS / "guides/scoring.md"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.S)


def block(page, language):
    return blocks(page, language)[0]


def commands(page):
    lines = [line for it in blocks(page, "sh") for line in it.splitlines()]
    quoted = re.findall(r"`(pitchgen [^`]+)`", page.read_text(encoding="utf-8"))
    found = (re.search(r"(?:^|\| )pitchgen ([a-z][^>]*)", it) for it in lines + quoted)
    return [shlex.split(it[1], comments=True) for it in found if it]


def test_every_command_has_a_verb_and_options_that_exist():
    wrong = []
    shown = [(page, words) for page in pages() for words in commands(page)]
    for page, (verb, *words) in shown:
        assert verb in VERBS, page
        command = importlib.import_module(f"pitchgen.cli.{verb}").command
        known = {flag for it in command.get_params(click.Context(command)) for flag in it.opts}
        flags = (it for it in words if re.match(r"--?[a-z]", it))
        wrong += [f"{page.name}: {verb} {flag}" for flag in flags if flag not in known]
    assert shown and wrong == []


@pytest.mark.parametrize(
    "name",
    [
        "README.md",
        *(f"docs/guides/{it}.md" for it in ("accompaniment", "display", "flashing", "hardware")),
        "docs/guides/recording.md",
    ],
)
def test_the_spec_on_a_page_can_be_planned(name, tmp_path):
    text = block(ROOT / name, "yaml")
    spec = tmp_path / "example.yaml"
    spec.write_text(text if "range:" in text else f"range: {{low: C4, high: C6}}\n{text}")
    assert pitchgen.plan(pitchgen.load(spec)).warnings == ()


def test_the_api_example_prints_what_the_page_shows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(block(API, "python"), {})
    assert capsys.readouterr().out == block(API, "text")


def test_every_public_name_is_on_the_api_page():
    page = API.read_text(encoding="utf-8")
    assert [name for name in pitchgen.__all__ if not re.search(rf"`{name}[`(]", page)] == []


def test_the_job_on_the_scoring_page_is_the_projects_own():
    yaml = YAML(typ="safe")
    workflow = yaml.load(ROOT / ".github" / "workflows" / "ci.yml")
    assert yaml.load(block(SCORING, "yaml")) == {"jobs": {"notes": workflow["jobs"]["notes"]}}


def test_the_difference_on_the_scoring_page_is_what_is_printed():
    expected = [Expected(midi, n / 2) for n, midi in enumerate((60, 62, 64, 65, 67))]
    heard = ((0.02, 60), (0.52, 74), (1.02, 64), (2.02, 67))
    text = compare(expected, [pitchgen.Note(at, at + 0.4, midi) for at, midi in heard]).text()
    assert text + "\n" == block(SCORING, "text")
