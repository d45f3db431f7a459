"""A PulseAudio server of the test's own, whose null sink stands for a room and a microphone."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
LISTEN = [sys.executable, "-m", "pitchgen", "listen"]
PIPES = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)


class Room:
    """ALSA is shown this server alone, so no test can reach a real microphone or speaker."""

    def __init__(self, folder, running):
        self.folder, self.running = folder, running
        (folder / "alsa.conf").write_text("pcm.default.type pulse\npcm.usb_mic.type pulse\n")
        self.env = os.environ | {
            "PYTHONPATH": str(ROOT),
            "HOME": str(folder),
            "XDG_CONFIG_HOME": str(folder),
            "XDG_RUNTIME_DIR": str(folder),
            "ALSA_CONFIG_PATH": str(folder / "alsa.conf"),
            "PULSE_SERVER": f"unix:{folder}/socket",
            "DBUS_SESSION_BUS_ADDRESS": "disabled:",
            "JACK_DEFAULT_SERVER": folder.name,
            "JACK_NO_START_SERVER": "1",
        }

    def start(self, command, **options):
        process = self.running.enter_context(subprocess.Popen(command, env=self.env, **options))
        self.running.callback(process.kill)
        return process

    def plug_in(self):
        assert shutil.which("pulseaudio"), "needs pulseaudio: run make setup-dev"
        self.server = self.start(
            [
                *("pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--disable-shm"),
                *("--use-pid-file=no", "--realtime=no", "--high-priority=no"),
                *("-L", "module-null-sink sink_name=room rate=44100 norewinds=1"),
                *(
                    "-L",
                    f"module-native-protocol-unix auth-anonymous=1 socket={self.folder}/socket",
                ),
            ],
            stderr=subprocess.DEVNULL,
        )
        while subprocess.run(["pactl", "info"], env=self.env, capture_output=True).returncode:
            assert self.server.poll() is None, "pulseaudio did not start"
            time.sleep(0.05)

    def play(self, path):
        return self.start(["paplay", "--device=room", path])

    def listen(self, *args, **pipes):
        return self.start([*LISTEN, *map(str, args)], **PIPES | pipes)


@pytest.fixture
def room(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # Not in tmp_path: a socket's path is limited to 108 bytes.
    with tempfile.TemporaryDirectory(prefix="pulse-") as folder, ExitStack() as running:
        yield Room(Path(folder), running)
