"""list, new and check."""

import errno
from pathlib import Path

import pytest

from pitchgen.spec import presets
from pitchgen.spec.loader import load, with_overrides


def test_list_gives_every_preset_with_its_range(pitchgen):
    rows = [line.split()[:4] for line in pitchgen("list").splitlines()]
    assert ["piano", "A0-C8", "struck", "streaming"] in rows
    listed = pitchgen("list", "--json")["presets"]
    assert [preset["name"] for preset in listed] == presets.names()


def test_list_gives_the_keys_with_their_defaults_and_the_schema(pitchgen):
    assert "midi.channel: 1\n" in pitchgen("list", "--keys")
    keys = {key["key"]: key for key in pitchgen("list", "--keys", "--json")["keys"]}
    assert keys["a4"]["values"] == "a number from 390 to 490"
    assert pitchgen("list", "--schema", "--json")["title"] == "pitchgen spec"


def test_check_explains_the_clarinet(pitchgen):
    text = pitchgen("check", "--instrument", "clarinet")
    assert all(words in text for words in ("6..62", "cents", "RAM", "CPU"))
    plan = pitchgen("check", "--instrument", "clarinet", "--json")
    assert (plan["lag_min"], plan["lag_max"], plan["window"]) == (6, 62, 200)
    assert plan["resolution_cents"] == pytest.approx({"low": 27.8, "high": 261.5}, abs=0.2)
    assert 0 < plan["ram_bytes"] < 2048
    assert list(Path().iterdir()) == []


def test_the_planners_faults_come_with_the_readers(pitchgen):
    Path("a.yaml").write_text("range: {low: Eb3, high: G6}\nwindow: 20\nmidi: {chanel: 2}\n")
    problems = pitchgen("check", "--spec", "a.yaml", "--json", code=2)["problems"]
    assert [(problem["where"], problem["key"]) for problem in problems] == [
        ("a.yaml:2", "window"),
        ("a.yaml:3", "midi.chanel"),
    ]


def test_the_planner_does_not_judge_a_default_that_stands_in_for_a_fault(pitchgen):
    Path("a.yaml").write_text(
        "range: {low: Eb3, high: G6}\ncontrols.led_pin: D99\ndisplay.dc_pin: D7"
    )
    problems = pitchgen("check", "--spec", "a.yaml", "--json", code=2)["problems"]
    assert [problem["key"] for problem in problems] == ["controls.led_pin"]


def test_new_keeps_the_presets_values_and_comments(pitchgen):
    assert "pitchgen check --spec 'mon cor.yaml'" in pitchgen("new", "mon cor", "-i", "trumpet")
    assert load("mon cor.yaml") == with_overrides(load(instrument="trumpet"), {"name": "mon cor"})
    comment = presets.path("trumpet").read_text().splitlines()[0]
    assert comment.startswith("#") and comment in Path("mon cor.yaml").read_text()


@pytest.mark.parametrize(
    ("args", "path", "name", "preset"),
    [
        ([], "my-clarinet.yaml", "my-clarinet", "clarinet"),
        (["cello"], "cello.yaml", "cello", "cello"),
        (["--instrument", "bass"], "my-bass.yaml", "my-bass", "bass"),
        (["specs/shawm.yaml"], "specs/shawm.yaml", "shawm", "clarinet"),
        (["shawm", "--out", "x.yml"], "x.yml", "shawm", "clarinet"),
    ],
)
def test_new_derives_the_file_the_name_and_the_preset_from_each_other(
    pitchgen, args, path, name, preset
):
    assert pitchgen("new", *args, "--json") == {"path": path, "name": name, "preset": preset}
    assert load(path).name == name


def test_new_takes_set_and_its_suggestions_can_be_uncommented(pitchgen):
    pitchgen("new", "shawm", "--set", "range.low=Bb3", "--set", "midi.velocity=90")
    path = Path("shawm.yaml")
    path.write_text(path.read_text().replace("# midi.channel: 1", "midi.channel: 3"))
    spec = load(path)
    assert (spec.range.low, spec.midi.velocity, spec.midi.channel) == (58, 90, 3)


def test_new_never_overwrites_or_follows_a_link(pitchgen):
    Path("mine.yaml").write_text("precious")
    Path("link.yaml").symlink_to("elsewhere")
    assert "mine.yaml exists already" in pitchgen("new", "mine", code=2)
    assert "link.yaml exists already" in pitchgen("new", "link", code=2)
    assert Path("mine.yaml").read_text() == "precious"
    assert not Path("elsewhere").exists()


def test_new_leaves_nothing_when_it_fails(pitchgen, monkeypatch):
    def full(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    assert "cannot name a folder" in pitchgen("new", "../up", code=2)
    assert "window" in pitchgen("new", "short", "--set", "window=20", code=2)
    monkeypatch.setattr("os.fsync", full)
    assert "Free some space" in pitchgen("new", "big", code=1)
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize("verb", ["check", "build", "simulate", "library", "generate"])
def test_board_is_short_for_setting_it(pitchgen, verb):
    audio = ["take.wav"] * (verb == "simulate")
    options = ["-i", "clarinet", "--board", "Pro-Micro", "--set", "input.pin=A4"]
    assert "the SparkFun Pro Micro has no A4" in pitchgen(verb, *audio, *options, code=2)


def test_a_hundred_scenes_on_one_line_are_too_many_and_not_too_deep(pitchgen):
    scenes = ", ".join(["{accompaniment: []}"] * 100)
    said = pitchgen("check", "-i", "clarinet", "--set", f"scenes=[{scenes}]", code=2)
    assert "100" in said and "deep" not in said


def test_check_names_a_part_that_would_keep_another_scenes_sound(pitchgen):
    scenes = "scenes=[{name: a, accompaniment: [{program: tuba}]}, {name: b, accompaniment: [{}]}]"
    said = pitchgen("check", "-i", "clarinet", "--set", scenes)
    assert "In scene 'b', channel 2 has no program, so it keeps the sound that scene 'a'" in said
