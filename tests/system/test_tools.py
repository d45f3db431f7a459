import os
import select
import signal
import subprocess
import sys

import pytest

from pitchgen.errors import PitchgenError
from pitchgen.system import tools


def test_a_missing_tool_comes_with_its_install_command(monkeypatch, tmp_path):
    for name in ("PATH", "HOME"):
        monkeypatch.setenv(name, str(tmp_path))
    with pytest.raises(PitchgenError, match="sudo apt install gcc-avr avr-libc"):
        tools.require("avr-gcc")


def test_a_tool_that_hangs_is_stopped():
    with pytest.raises(PitchgenError, match=r"sleep did not finish in 0\.1 s"):
        tools.run(["sleep", "60"], timeout_s=0.1)


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL], ids=["Ctrl-C", "killed"])
def test_a_tools_own_children_end_with_pitchgen(ending, offline):
    script = """
import signal
from pitchgen.system import tools
signal.signal(signal.SIGINT, signal.default_int_handler)
with tools.spawn(["sh", "-c", "sleep 100 & echo started; wait"]) as process:
    process.wait()
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as parent:
        assert parent.stdout.readline() == b"started\n"
        parent.send_signal(ending)
        # The pipe ends only when the last process that inherited it has.
        assert select.select([parent.stdout], [], [], 30)[0]
        assert os.read(parent.stdout.fileno(), 1) == b""


def test_a_host_program_is_rebuilt_when_a_header_or_flag_changes(tmp_path):
    def build(*flags):
        return tools.compile_cached("answer", sorted(tmp_path.iterdir()), flags)

    (tmp_path / "main.cpp").write_text('#include "n.h"\nint main() { return N + M; }\n')
    (tmp_path / "n.h").write_text("#define N 1\n")
    first = build("-DM=10")
    made = first.stat().st_mtime_ns
    assert build("-DM=10").stat().st_mtime_ns == made
    flagged = build("-DM=20")
    (tmp_path / "n.h").write_text("#define N 2\n")
    programs = (first, flagged, build("-DM=20"))
    assert [tools.run([program]).returncode for program in programs] == [11, 21, 22]
    with pytest.raises(PitchgenError, match=r"(?s)answer does not compile.*main\.cpp:2"):
        build()


@pytest.mark.parametrize("script", ["exec seq 9999 >big", "seq 9999 >big; exit 1"])
def test_a_tool_that_meets_the_limit_on_a_files_size_has_its_folder_named(tmp_path, script):
    with pytest.raises(PitchgenError, match=rf"cannot write in {tmp_path}: .*ulimit -f"):
        tools.run(["sh", "-c", f"ulimit -f 1; {script}"], cwd=tmp_path)


def test_an_intel_program_on_apple_silicon_asks_for_rosetta(monkeypatch):
    def start(command, real=subprocess.Popen, **options):
        if command == ["avr-gcc"]:
            raise OSError(86, "Bad CPU type in executable")
        return real(command, **options)

    monkeypatch.setattr(subprocess, "Popen", start)
    with pytest.raises(PitchgenError, match="softwareupdate --install-rosetta"):
        tools.run(["avr-gcc"])
