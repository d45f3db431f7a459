import re
from pathlib import Path

from ruamel.yaml import YAML

import pitchgen
from pitchgen.notation.expect import Expected, compare

ROOT = Path(__file__).parents[2]


def block(page, language):
    return re.search(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S)[1]


def test_the_api_example_prints_what_the_page_shows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(block("api.md", "python"), {})
    assert capsys.readouterr().out == block("api.md", "text")


def test_every_public_name_is_on_the_api_page():
    page = (ROOT / "docs" / "api.md").read_text()
    assert [name for name in pitchgen.__all__ if not re.search(rf"`{name}[`(]", page)] == []


def test_the_job_on_the_ci_page_is_the_projects_own():
    yaml = YAML(typ="safe")
    workflow = yaml.load(ROOT / ".github" / "workflows" / "ci.yml")
    assert yaml.load(block("ci.md", "yaml")) == {"jobs": {"notes": workflow["jobs"]["notes"]}}


def test_the_difference_on_the_ci_page_is_what_is_printed():
    expected = [Expected(midi, n / 2) for n, midi in enumerate((60, 62, 64, 65, 67))]
    heard = ((0.02, 60), (0.52, 74), (1.02, 64), (2.02, 67))
    text = compare(expected, [pitchgen.Note(at, at + 0.4, midi) for at, midi in heard]).text()
    assert text + "\n" == block("ci.md", "text")
