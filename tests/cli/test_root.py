"""Exit codes, messages, signals and pipes, whatever the verb."""

import errno
import json
import os
import signal
import subprocess
import sys
import tempfile

import click
import pytest

from pitchgen import __version__
from pitchgen.cli import main
from pitchgen.errors import InputError, PitchgenError

PITCHGEN = [sys.executable, "-m", "pitchgen"]


def modules_loaded_by(*command_lines):
    runs = "".join(f"assert run({line.split()}) == 0\n" for line in command_lines)
    code = f"import sys\nfrom pitchgen.cli.main import run\n{runs}print(*sys.modules)"
    return set(
        subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()[-1].split()
    )


def test_help_imports_no_verb_and_nothing_heavy():
    heavy = {"numpy", "pydantic", "rich", "jinja2", "ruamel.yaml", "pitchgen.cli.common"}
    assert not heavy & modules_loaded_by("--help")


def test_check_imports_nothing_for_sound_or_drawing():
    assert not {"av", "scipy", "PIL", "rich", "filelock"} & modules_loaded_by("check -i clarinet")


def test_a_verbs_help_does_not_import_scipys_slow_subpackages():
    loaded = modules_loaded_by(*(f"{verb} --help" for verb in main.VERBS if verb != "train"))
    assert not {"scipy.signal", "scipy.ndimage", "mir_eval"} & loaded


@pytest.mark.parametrize("verb", main.VERBS)
def test_every_verb_has_help(capsys, verb):
    assert main.run([verb, "--help"]) == 0
    assert capsys.readouterr().out.startswith(f"Usage: pitchgen {verb} ")


def test_version_is_printed(capsys):
    assert main.run(["--version"]) == 0
    assert capsys.readouterr().out == f"pitchgen {__version__}\n"


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (["biuld"], "Did you mean build?"),
        (["check", "--instrumnet", "piano"], "See: pitchgen check --help"),
        (["check"], "Name one spec"),
        (["check", "--instrument", "piano", "--spec", "x.yaml"], "Name one spec"),
    ],
)
def test_a_wrong_command_line_exits_2(capsys, args, words):
    assert main.run(args) == 2
    output = capsys.readouterr()
    assert words in output.err
    assert output.out == ""


@pytest.mark.parametrize(
    ("error", "code", "words"),
    [
        (InputError("Wrong. Mend it."), 2, "Wrong. Mend it."),
        (PitchgenError("Broken."), 1, "Broken."),
        (click.BadParameter("too high"), 2, "too high"),
        (OSError(errno.ENOSPC, "No space left", "a.hex"), 1, "a.hex: No space left. Free some"),
        (OSError(errno.EFBIG, "File too large"), 1, f"{tempfile.gettempdir()}: File too large. R"),
        (BrokenPipeError(), 1, "A tool stopped early"),
        (KeyboardInterrupt(), 1, "Interrupted."),
        (ZeroDivisionError("oops"), 1, "has a bug (ZeroDivisionError: oops)"),
    ],
)
def test_every_failure_is_a_message_and_one_json_object(capsys, monkeypatch, error, code, words):
    def fail():
        raise error

    monkeypatch.delenv("PITCHGEN_DEBUG", raising=False)
    monkeypatch.setattr("pitchgen.spec.presets.names", fail)
    assert main.run(["list", "--json"]) == code
    output = capsys.readouterr()
    assert words in output.err
    assert words in json.loads(output.out)["error"]


def test_a_name_cannot_drive_the_terminal(capsys):
    assert main.run(["check", "--spec", "\x1b[2J.yaml"]) == 2
    assert "\\x1b[2J.yaml does not exist" in capsys.readouterr().err


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_unwinds_with_one_line(tmp_path, number):
    os.mkfifo(tmp_path / "spec.yaml")
    process = subprocess.Popen(
        [*PITCHGEN, "check", "--spec", tmp_path / "spec.yaml"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    with (tmp_path / "spec.yaml").open("w"):  # returns once pitchgen has opened the other end
        process.send_signal(number)
    assert process.communicate(timeout=60) == (None, b"Error: Interrupted.\n")
    assert process.returncode == 1


@pytest.mark.parametrize("args", [["list"], ["--help"]])
def test_a_closed_pipe_ends_quietly(args):
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run([*PITCHGEN, *args], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (result.returncode, result.stderr) == (1, b"")
