import json
import os
import re
from dataclasses import replace

import numpy as np
import pytest
import soundfile
from rig import RATE, melody, plan_for, play, silence, tone
from selenium.webdriver import ActionChains
from selenium.webdriver.support.ui import WebDriverWait

from pitchgen.audio.analysis import take as takes
from pitchgen.audio.reader import open_audio
from pitchgen.cli.main import run
from pitchgen.evaluation.report.take import write_take_report
from pitchgen.simulation.result import READING

PRESET = "clarinet-classic"
NAME = "<script>document.title='x'<!-- é.wav"
DESCRIPTION = "</script><script>document.title='x'</script>"
# The times of the first and the last pixel of a colour in a lane.
EXTENT = """
const [id, test] = arguments, canvas = element(id), fits = new Function("r", "g", "b", test);
const pixels = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
const xs = [];
for (let i = 0; i < pixels.length; i += 4) {
  const x = ((i / 4) % canvas.width) - GUTTER;
  if (x >= 0 && fits(...pixels.slice(i, i + 3))) xs.push(x);
}
xs.sort((a, b) => a - b);
return [xs[0], xs.at(-1)].map((x) => view.start + (view.span * x) / (canvas.width - GUTTER));
"""


def data_in(path):
    return json.loads(re.search(r'application/json">(.*?)</script>', path.read_text())[1])


def text_of(page, selector):
    return page.find_element("css selector", selector).text


def until(page, condition):
    WebDriverWait(page, 30, 0.02).until(lambda _: page.execute_script(f"return {condition}"))


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """C4 from 0.3 s and A4 from 0.8 s, each for 0.4 s, then an E4 too quiet to hear."""
    folder = tmp_path_factory.mktemp("report")
    sound = np.concatenate([silence(0.3), melody([60, 69], 0.4), 0.003 * tone(64, 0.4)])
    soundfile.write(folder / NAME, 0.5 * sound, RATE, "FLOAT")
    (folder / "notes.txt").write_text("C4 A4 E4")
    arguments = ["-i", PRESET, "--set", f"description={json.dumps(DESCRIPTION)}"]
    arguments += ["--expect", str(folder / "notes.txt"), "--report", str(folder / "take.html")]
    assert run(["simulate", str(folder / NAME), *arguments]) == 1
    return folder / "take.html"


@pytest.fixture(scope="module")
def short_run():
    return play(tone(69, 0.2), PRESET, readings=True)


def test_the_page_shows_the_take_and_keeps_names_as_text(report, visit):
    page = visit(report)
    assert page.title == f"{NAME} · pitchgen"
    assert text_of(page, "h1") == NAME
    assert DESCRIPTION in text_of(page, "header")
    assert len(page.find_elements("tag name", "script")) == 2
    assert re.search(r"E4 nothing too quiet", text_of(page, "#findings tbody"))
    assert re.findall(r"^\S+ (\S+)", text_of(page, "#notes tbody"), re.M) == ["C4", "A4"]
    assert "1 missing" in text_of(page, "#expected")
    assert re.search(r"CPU load\s[\d.]+%.*\d+ of 2048 bytes", text_of(page, "#chip"), re.S)
    until(page, "element('screen').naturalWidth === 160")


@pytest.mark.parametrize(
    ("lane", "colour", "extent_s"),
    [
        ("spectrogram", "return r > 245 && g > 165", (0.3, 1.2)),
        ("roll", "return r < 70 && g > 125 && b < 125", (0.36, 1.23)),  # the notes
        ("roll", "return r == 108 && b == 255", (0.3, 1.7)),  # the reference
    ],
)
def test_the_plots_are_drawn_at_their_times(report, visit, lane, colour, extent_s):
    page = visit(report)
    until(page, "tiles[0].complete && !stale")
    assert page.execute_script(EXTENT, lane, colour) == pytest.approx(extent_s, abs=0.035)


def test_a_click_moves_the_cursor_the_readout_and_the_screen(report, visit):
    page = visit(report)
    until(page, "!stale")
    last = page.find_element("id", "screen").get_attribute("src")
    roll = page.find_element("id", "roll")
    x = page.execute_script("return GUTTER + (lanes.clientWidth - GUTTER) * 0.55 / view.span")
    ActionChains(page).move_to_element_with_offset(
        roll, x - roll.size["width"] / 2, 0
    ).click().perform()
    until(page, "element('at-note').textContent.startsWith('C4')")
    assert re.match(r"C4 .\d cents, 26", text_of(page, "#at-firmware"))
    assert re.match(r"C4 .\d cents, 26", text_of(page, "#at-reference"))
    assert page.find_element("id", "screen").get_attribute("src") != last


def test_the_view_zooms_and_a_click_on_a_finding_goes_to_it(report, visit):
    page = visit(report)
    whole = page.execute_script("return view.span")
    page.find_element("id", "zoom-in").click()
    assert page.execute_script("return view.span") == pytest.approx(whole / 2)
    page.find_element("css selector", "#findings tbody tr").click()
    shown = page.execute_script("return [view.start, player.time, view.start + view.span]")
    assert shown == pytest.approx([1.1, 1.3, 1.9], abs=0.03)
    ActionChains(page).send_keys("0").perform()
    assert page.execute_script("return view.span") == whole


def test_play_sounds_the_recording_and_the_notes_in_step(report, visit):
    page = visit(report)
    page.execute_script("""
      window.started = [];
      for (const { prototype } of [AudioBufferSourceNode, AudioScheduledSourceNode]) {
        const start = prototype.start;
        prototype.start = function (...when) {
          const loud = this.buffer?.getChannelData(0).findIndex((it) => Math.abs(it) > 0.2);
          started.push([when[0], this.frequency?.value ?? loud / this.buffer.sampleRate]);
          start.apply(this, when);
        };
      }""")
    page.find_element("id", "play").click()
    until(page, "player.time > 0.5 && parseFloat(element('cursor').style.left) > 2 * GUTTER")
    (zero, sound_s), *tones = page.execute_script("return started")
    assert sound_s == pytest.approx(0.3, abs=0.004)
    assert [hz for _, hz in tones] == pytest.approx([261.63, 440], abs=0.01)
    starts = [note[0] for note in data_in(report)["notes"]]
    assert [at - zero for at, _ in tones] == pytest.approx(starts)
    until(page, "element('play').textContent === 'Play' && player.time === data.duration")


@pytest.mark.parametrize("frames", [1, 4000])
def test_a_short_silence_with_an_undecodable_name_makes_a_page(tmp_path, short_run, visit, frames):
    soundfile.write(tmp_path / "a.wav", np.zeros(frames), RATE)
    audio = replace(open_audio(tmp_path / "a.wav"), path=tmp_path / os.fsdecode(b"\xe9.wav"))
    write_take_report(tmp_path / "a.html", plan_for(), audio, replace(short_run, notes=()))
    page = visit(tmp_path / "a.html")
    until(page, "!stale")
    assert "is silent" in text_of(page, ".notice")


def test_notes_are_drawn_at_sounding_pitch(tmp_path, short_run):
    soundfile.write(tmp_path / "a.wav", tone(69, 0.2) / 2, RATE)
    turned = replace(short_run, notes=[replace(it, midi=72) for it in short_run.notes])
    write_take_report(tmp_path / "a.html", plan_for(), open_audio(tmp_path / "a.wav"), turned)
    assert data_in(tmp_path / "a.html")["findings"] == []
    assert "A4, sent as C5" in (tmp_path / "a.html").read_text()


def test_the_page_says_the_offset_that_the_firmware_followed(tmp_path, short_run):
    soundfile.write(tmp_path / "a.wav", tone(69, 0.2) / 2, RATE)
    readings = short_run.readings.copy()
    readings["tuning_q8"] = -64
    flat = replace(short_run, readings=readings)
    write_take_report(tmp_path / "a.html", plan_for(), open_audio(tmp_path / "a.wav"), flat)
    assert '"followed">25 cents flat' in (tmp_path / "a.html").read_text()


def test_a_page_grows_by_under_three_megabytes_a_minute_up_to_its_limit(
    tmp_path, short_run, monkeypatch
):
    monkeypatch.setattr(takes, "LONGEST_S", 60)
    noise = np.random.default_rng(0).uniform(-1, 1, 90 * 24_000)  # the worst to compress
    soundfile.write(tmp_path / "a.wav", noise, 24_000)
    readings = np.zeros(90 * 300, READING)
    readings["time_s"] = np.arange(len(readings)) / 300
    long_run = replace(short_run, readings=readings, end_s=90.5)
    write_take_report(tmp_path / "a.html", plan_for(), open_audio(tmp_path / "a.wav"), long_run)
    assert (tmp_path / "a.html").stat().st_size < 2_300_000  # the rest is for the screen's film
    assert data_in(tmp_path / "a.html")["duration"] == 60
    assert "shows only the first 1:00.000 of 1:30.000" in (tmp_path / "a.html").read_text()


def test_a_page_never_replaces_another_kind_of_file(report, pitchgen):
    notes = report.with_name("notes.txt")
    said = pitchgen("simulate", "-i", "clarinet", report.with_name(NAME), "--report", notes, code=2)
    assert "is not a report that pitchgen made" in said
    assert notes.read_text() == "C4 A4 E4"
