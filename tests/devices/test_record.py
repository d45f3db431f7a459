"""`record` and `doctor --board`, on `pitchgen board` with the real avrdude and optiboot."""

import errno
import io
import json
import signal
import subprocess
import threading
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import serial
import soundfile
from rig import RATE, first_notes, melody, plan_for, silence, tone

from pitchgen.devices.recorder import frames, session
from pitchgen.devices.recorder.record import RecordJob, save_take
from pitchgen.evaluation.datasets.manifest import read_manifest
from pitchgen.simulation.frontend.codes import read_codes, write_codes

NOTES = [62, 69]
# Uploads pass in real time, and with no display the image is a third smaller.
CLARINET = ("--instrument", "clarinet", "--set", "display.view=none")


@pytest.fixture
def board(spawn):
    """`board(*options)` starts a blank one, and gives its process and the options that reach it."""
    soundfile.write("room.wav", np.concatenate([silence(0.7), melody(NOTES, 0.3, 0.5)]), RATE)

    def board(*options):
        process = spawn("board", "--audio", "room.wav", *options)
        port = process.stdout.readline().strip()
        return SimpleNamespace(process=process, port=port, options=(*CLARINET, "--port", port))

    return board


def test_a_recording_gives_the_boards_notes_and_the_instrument_is_back(cli, board, monkeypatch):
    uno = board()
    monkeypatch.setattr("sys.stdin", io.StringIO("y\n"))
    result = cli("record", "take.wav", *uno.options, "--duration", "2.2", "--json")
    report = json.loads(result.out)
    assert (result.code, report["gaps"], report["ending"]) == (0, [], "done")
    assert "replaces the firmware" in result.err
    assert soundfile.info("take.wav").duration == pytest.approx(2.2, abs=0.001)
    replay = cli("simulate", "take.wav", *CLARINET, "--as-recorded", "--json")
    assert [note["midi"] for note in json.loads(replay.out)["notes"]] == NOTES
    assert first_notes(uno.port, 1) == NOTES[:1]


def test_ctrl_c_keeps_the_notes_so_far_and_a_second_cannot_stop_the_upload(board, spawn):
    uno = board()
    command = ["record", "takes", "--notes", "D4 C4 E4", *uno.options, "--yes"]
    recorder = spawn(*command, stderr=subprocess.PIPE)
    for cue in ("Play C4.\n", "Flashing clarinet.\n"):
        assert cue in recorder.stderr
        recorder.send_signal(signal.SIGINT)
    assert recorder.wait(120) == 0
    assert "Saved 1 of 3 notes" in recorder.stdout.read()
    assert [recording.midi for recording in read_manifest("takes")] == [62]
    assert first_notes(uno.port, 1) == NOTES[:1]


def test_an_unplugged_board_leaves_a_whole_file_and_says_what_it_holds(board, spawn):
    uno = board()
    command = ["record", "take.wav", *uno.options, "--yes"]
    recorder = spawn(*command, stderr=subprocess.PIPE)
    assert "Recording. Ctrl-C stops.\n" in recorder.stderr
    uno.process.kill()
    assert recorder.wait(120) == 1
    said = recorder.stderr.read()
    assert "The board was unplugged" in said
    assert "does not hold the instrument yet. Run `pitchgen flash`" in said
    assert soundfile.info("take.wav").frames >= frames.FRAME_SAMPLES


def test_a_gap_is_reported_and_keeps_the_time(cli, board, monkeypatch):
    feed = frames.FrameDecoder.feed
    monkeypatch.setattr(
        frames.FrameDecoder, "feed", lambda *given: [it for it in feed(*given) if it.number != 5]
    )
    Path("take.wav").write_bytes(b"RIFF, an earlier one")
    result = cli("record", "take.wav", *board().options, "--duration", "1", "--yes", "--force")
    assert result.code == 1
    assert "53 ms are missing at" in result.err
    assert soundfile.info("take.wav").duration == pytest.approx(1, abs=0.001)


def test_a_gap_that_runs_past_the_end_counts_only_as_far_as_the_file_goes():
    rest = np.full(frames.FRAME_SAMPLES, 388, np.uint16)
    arriving = (frames.Frame(number, frames.Wiring(341, 0, 0, 128), rest, 0) for number in (0, 50))
    saved = save_take(arriving, plan_for(), RecordJob(Path("take.wav"), 1), print)
    taken = read_codes(Path("take.wav"))
    assert taken.missing == len(taken.codes) - frames.FRAME_SAMPLES
    (gap,) = saved.gaps
    assert gap.start_s + gap.length_s == pytest.approx(saved.duration_s)


def test_doctor_finds_a_staged_fault_and_the_clocks_error(cli, board):
    uno = board("--fault", "hum", "--clock-error", "0.8")
    result = cli("doctor", "--board", *uno.options, "--duration", "4", "--yes", "--json")
    report = json.loads(result.out)
    failed = [check["name"] for check in report["checks"] if check["status"] == "fail"]
    assert (result.code, failed) == (1, ["hum"])
    assert report["clock_trim"] == pytest.approx(0.8, abs=2 * report["clock_trim_uncertainty"])
    assert first_notes(uno.port, 1) == NOTES[:1]


@pytest.mark.parametrize("verb", [("record", "take.wav"), ("doctor", "--board")])
@pytest.mark.parametrize("answer", ["n\n", ""], ids=["no", "no terminal"])
def test_nothing_is_replaced_without_a_yes(cli, bootloader, monkeypatch, verb, answer):
    monkeypatch.setattr("sys.stdin", io.StringIO(answer))
    result = cli(*verb, *CLARINET, "--port", bootloader.port)
    assert (result.code, set(bootloader.flash)) == (1, {0xFF})
    assert "The board is as it was" in result.err
    assert not Path("take.wav").exists()


def test_a_driver_that_refuses_the_streams_speed_leaves_the_board_as_it_was(
    cli, bootloader, monkeypatch
):
    configure = serial.Serial._reconfigure_port

    def as_on_macos(line, **options):
        if line.baudrate > 460_800:
            raise OSError(errno.EINVAL, "Invalid argument")
        configure(line, **options)

    monkeypatch.setattr(serial.Serial, "_reconfigure_port", as_on_macos)
    result = cli("record", "take.wav", *CLARINET, "--port", bootloader.port, "--yes")
    assert (result.code, set(bootloader.flash)) == (2, {0xFF})
    assert "cannot run at 500000 baud. Install its serial chip's maker's driver" in result.err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["record", "old.wav"], "old.wav exists. Choose another name, or add --force"),
        (["record", "text.wav", "--force"], "is not a WAV file"),
        (["record", "take.flac"], "End its name with .wav"),
        (["record", "--notes", "."], "manifest.csv:1: no column is headed midi"),
        (["record", "old.wav", "--notes"], "old.wav is a file"),
        (["record", "takes", "--notes", "C4 X9"], "X9"),
        (["record", "take.wav", "--duration", "nan"], "--duration"),
        (["doctor"], "Add --board"),
    ],
)
def test_bad_input_is_refused_before_any_board_is_touched(cli, arguments, words):
    for name, text in (("old.wav", "RIFF"), ("text.wav", "mine"), ("manifest.csv", "path,x")):
        Path(name).write_text(text)
    result = cli(*arguments, *CLARINET, "--yes")
    assert result.code == 2
    assert words in result.err


@pytest.mark.parametrize(("numbers", "ending"), [([], "silent"), ([7, 8, 0], "restarted")])
def test_a_stream_says_why_it_ends_early(monkeypatch, numbers, ending):
    arriving = [frames.Frame(number, None, None, 0) for number in numbers]
    monkeypatch.setattr(frames.FrameDecoder, "feed", lambda *_: arriving)
    monkeypatch.setattr(session, "_STALE_S", -1)
    monkeypatch.setattr(session, "_TIMEOUT_S", 0)
    line = SimpleNamespace(in_waiting=0, read=bytes)
    with closing(session.Stream(line, 9615, threading.Event())) as stream:
        assert [frame.number for frame in stream.frames(60)] == numbers[:2]
    assert stream.ending == ending


def test_simulate_leaves_a_faint_recording_faint_only_with_the_flag(cli):
    rate = plan_for().sample_rate
    swing = np.concatenate([np.zeros(2000), tone(69, 0.3, rate=rate), np.zeros(2000)])
    write_codes(Path("a.wav"), (388 + 1.4 * swing).round().astype(np.uint16), rate)
    command = ("simulate", "a.wav", "-i", "clarinet", "--json")
    assert [note["midi"] for note in json.loads(cli(*command).out)["notes"]] == [69]
    assert json.loads(cli(*command, "--as-recorded", "--report", "a.html").out)["notes"] == []
    assert "peak 3 mV" in Path("a.html").read_text()


@pytest.mark.parametrize(
    ("options", "words"), [([], "not a file from `pitchgen record`"), (["--soft"], "Leave out")]
)
def test_as_recorded_takes_no_other_file_and_no_level(cli, options, words):
    soundfile.write("a.wav", tone(60, 0.1), RATE)
    result = cli("simulate", "a.wav", "-i", "clarinet", "--as-recorded", *options)
    assert result.code == 2 and words in result.err
