"""The bridge's parser and outbox, built for this machine under ASan and UBSan."""

import random
import subprocess
from pathlib import Path

import mido
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pitchgen.midi.pairing import pair_notes
from pitchgen.midi.stream import Parser
from pitchgen.system import tools
from pitchgen.system.resources import TEMPLATES

FLAGS = ["-std=c++14", "-O1", "-I.", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
LENGTHS = dict(zip(range(2, 16), [2, 3, 3, 1, 2, 3, 3, 3, 3, 3, 2, 2, 3, 1], strict=True))
REAL_TIME = [0xF8, 0xFA, 0xFB, 0xFC, 0xFE, 0xFF]
DATA_BYTES = {0xF1: 1, 0xF2: 2, 0xF3: 1, 0xF6: 0} | {
    status: 1 if 0xC0 <= status < 0xE0 else 2 for status in range(0x80, 0xF0)
}


@pytest.fixture(scope="module")
def bridge():
    """Takes midi_driver.cpp's words, with numbers for bytes, and gives the host's packets."""
    sources = {
        f"usb/midi/{h.name}": h.read_bytes() for h in (TEMPLATES / "firmware/usb/midi").glob("*.h")
    }
    sources["parser.h"] = (TEMPLATES / "bridge/parser.h").read_bytes()
    sources["main.cpp"] = Path(__file__).with_name("midi_driver.cpp").read_bytes()
    program = tools.compile_cached("bridge-midi", sources, FLAGS)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([program], **pipes) as process:

        def run(steps):
            words = (step if isinstance(step, str) else f"{step:02x}" for step in steps)
            print(*words, file=process.stdin, flush=True)
            line = process.stdout.readline()
            assert line, "a sanitizer stopped the program"
            return [bytes.fromhex(word) for word in line.split()]

        yield run


def promptly(stream):
    return [step for byte in stream for step in (byte, "f", "d")]


def payload(packet):
    length = LENGTHS[packet[0]]
    assert not any(packet[1 + length :])
    return packet[1 : 1 + length]


def heard(packets):
    return Parser().feed(b"".join(map(payload, packets)), 0)


def data(count):
    return st.lists(st.integers(0, 127), min_size=count, max_size=count)


def message(status):
    return data(DATA_BYTES[status]).map(lambda rest: bytes([status, *rest]))


STATUSES = st.sampled_from([0x90, 0xC0, 0xF1, 0xF2, 0xF3, 0xF6]) | st.integers(0x80, 0xEF)
EXCLUSIVES = st.integers(0, 9).flatmap(data).map(lambda rest: bytes([0xF0, *rest, 0xF7]))
MESSAGES = st.lists(STATUSES.flatmap(message) | EXCLUSIVES, max_size=25)


@pytest.mark.parametrize(
    ("stream", "packets"),
    [
        ("90 3c 64 3e 00", "09903c64 09903e00"),
        ("d5 10 11", "0dd51000 0dd51100"),
        ("90 3c f8 64", "0ff80000 09903c64"),
        ("3c 64 90 3c 80 3c 00", "08803c00"),  # no status, then a message cut short
        ("f1 01 02 f2 01 02 f3 01 f6", "02f10100 03f20102 02f30100 05f60000"),
        ("90 3c 64 f4 3e 64 f7 f9 fd", "09903c64"),  # undefined, and the end of running status
        ("f0 f7", "06f0f700"),
        ("f0 01 f7", "07f001f7"),
        ("f0 01 02 f7", "04f00102 05f70000"),
        ("f0 01 02 03 f6", "04f00102 0603f700 05f60000"),  # ended by another status
    ],
)
def test_packets_follow_the_class_specification(bridge, stream, packets):
    assert [each.hex() for each in bridge(promptly(bytes.fromhex(stream)))] == packets.split()


@given(MESSAGES, st.integers(0, 2**32))
def test_messages_survive_running_status_and_real_time_bytes(bridge, messages, seed):
    chance, stream, clocks, running = random.Random(seed), [], [], None
    for whole in messages:
        for byte in whole[whole[0] == running and chance.random() < 0.8 :]:
            if chance.random() < 0.2:
                clocks.append(chance.choice(REAL_TIME))
                stream.append(clocks[-1])
            stream.append(byte)
        running = whole[0] if whole[0] < 0xF0 else None
    packets = bridge(promptly(stream))
    assert [each[1] for each in packets if each[0] == 0xF] == clocks
    rest = b"".join(payload(each) for each in packets if each[0] != 0xF)
    assert rest == b"".join(messages)


@given(st.lists(st.integers(0, 255) | st.sampled_from([0xF0, 0xF7, 0x90, 1]), max_size=200))
def test_any_bytes_give_valid_midi(bridge, stream):
    packets = bridge(promptly([*stream, 0xF6]))
    whole = b"".join(payload(each) for each in packets if each[0] != 0xF)
    assert b"".join(each.bin() for each in mido.parse_all(whole)) == whole
    for packet in packets:
        if 0x8 <= packet[0] <= 0xE:
            assert packet[1] >> 4 == packet[0]


@pytest.mark.parametrize("voices", [1, 40])
def test_no_disruption_leaves_a_note_on_or_makes_one_up(bridge, voices):
    for seed in range(150):
        chance, steps, held, played = random.Random(seed), [], [], set()
        drain_chance = chance.choice([0.01, 0.1, 0.9])
        disruptions = chance.choice([0, 0.002, 0.02])
        for left in range(200, -voices, -1):
            if held and (left <= 0 or len(held) == voices or chance.random() < 0.3):
                channel, key = held.pop(chance.randrange(len(held)))
                stream = [chance.choice([0x80, 0x90]) + channel, key, 0]
            elif left <= 0:
                break
            elif chance.random() < 0.3:
                stream = chance.choice([[0xE0, left % 128, 64], [0xF0, *[120] * 8, 0xF7]])
            else:
                held.append((chance.choice([0, 15]), chance.randrange(60, 90)))
                played.add(held[-1][1])
                stream = [0x90 + held[-1][0], held[-1][1], 100]
            for byte in stream:
                steps += [byte, "f"] + ["d"] * (chance.random() < drain_chance)
                if chance.random() < disruptions:
                    steps.append(chance.choice("gwrR"))
        performance = pair_notes(heard(bridge(steps)), 0)
        assert performance.left_on == (), f"seed {seed}"
        assert {note.midi for note in performance.notes} <= played, f"seed {seed}"


def test_an_overflow_keeps_the_bend_range_and_the_latest_bend(bridge):
    bend_range = bytes.fromhex("b06500 b06400 b0060c b0657f b0647f")
    bends = b"".join(bytes([0xE0, n, 64]) for n in range(59))
    messages = heard(bridge(bend_range + bends + bytes.fromhex("903c64")))
    assert b"".join(each.data for each in messages) == bend_range + bytes.fromhex("e03a40 903c64")


def test_a_bend_range_that_keeps_coming_does_not_push_the_program_out(bridge):
    bend_range = bytes.fromhex("b06500 b06400 b0060c b02600 b0657f b0647f")
    got = b"".join(each.data for each in heard(bridge(b"\xc0\x47" + 30 * bend_range)))
    assert got.startswith(b"\xc0\x47") and got.endswith(bend_range)


def test_the_rest_of_a_dropped_exclusive_is_dropped(bridge):
    steps = [*promptly(b"\x90\x3c\x00"), 0xF0, *[0x40] * 300, 0xF7]
    assert [each.hex() for each in bridge(steps)] == ["09903c00"]
