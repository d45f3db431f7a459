"""`pitchgen listen` through PortAudio, ALSA and a real PulseAudio."""

import json
import signal

import pytest
import soundfile
from rig import RATE, melody, tone

from pitchgen.notation.midi_file import read_midi


def listening(room, *args):
    room.plug_in()
    process = room.listen("-i", "clarinet", "--midi", "take.mid", "--duration", 60, *args)
    assert b"Listening to" in process.stderr.readline()
    return process


def test_a_melody_in_the_room_is_shown_as_it_is_played_and_saved(room):
    soundfile.write("tune.wav", 0.5 * melody([60, 64, 67], 0.8, 0.2), RATE)
    process = listening(room, "--device", "USB")
    room.play("tune.wav")
    for name in (b"C4", b"E4", b"G4"):
        # A loaded machine may tear a note in two.
        while (row := process.stdout.readline()).split()[2] != name:
            assert row.split()[2] in (b"C4", b"E4")
    process.send_signal(signal.SIGINT)
    out, _ = process.communicate(timeout=30)
    assert (process.returncode, out.endswith(b"Saved take.mid.\n")) == (0, True)
    assert {it.data[1] for it in read_midi("take.mid")} == {60, 64, 67}


@pytest.mark.parametrize("fate", [signal.SIGKILL, signal.SIGTERM])
def test_an_unplugged_device_releases_the_last_note(room, fate):
    soundfile.write("long.wav", 0.5 * tone(69, 30), RATE)
    process = listening(room)
    room.play("long.wav")
    assert b"A4" in process.stdout.readline()
    room.server.send_signal(fate)
    _, err = process.communicate(timeout=30)
    assert (process.returncode, err.splitlines()[-1]) == (1, b"Error: default was unplugged.")
    assert b"pa_linux_alsa" not in err
    assert read_midi("take.mid")[-1].data.hex() == "804540"


def test_a_silent_room_is_pointed_out(room):
    room.plug_in()
    out, err = room.listen("-i", "clarinet", "--duration", 0.3, "--json").communicate(timeout=60)
    take = json.loads(out)
    assert (take["notes"], take["ending"], take["level"]) == ([], "duration", "silent")
    assert b"The input was silent" in err


def test_devices_are_listed_and_a_missing_one_is_explained(room):
    none = room.listen("-i", "clarinet")
    assert b"no free sound input. Plug a microphone in" in none.communicate(timeout=60)[1]
    room.plug_in()
    listed = json.loads(room.listen("--list-devices", "--json").communicate(timeout=60)[0])
    defaults = {it["name"]: it["default"] for it in listed["devices"]}
    assert defaults == {"default": True, "usb_mic": False}
    other = room.listen("-i", "clarinet", "--device", "headset")
    assert b"No free sound input is called 'headset'. Choose " in other.communicate(timeout=60)[1]
    assert (none.returncode, other.returncode) == (1, 2)
