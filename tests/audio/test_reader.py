"""Audio as recorders leave it: every format, odd channels, wrong sizes and cut ends."""

import os
import struct
import tracemalloc

import numpy as np
import pytest
import soundfile

from pitchgen.audio.reader import open_audio, read_audio
from pitchgen.errors import InputError

RATE = 22050
WAVE_SUBTYPES = ["PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE"]


def tone(seconds=4.0, rate=RATE):
    """Long enough to span two of the reader's blocks."""
    return 0.5 * np.sin(2 * np.pi * 440 * np.arange(int(seconds * rate)) / rate)


@pytest.fixture
def save(tmp_path):
    def save(samples, rate=RATE, format="WAV", subtype=None, edit=lambda data: data):
        path = tmp_path / "prise à deux.wav"
        soundfile.write(path, samples, rate, format=format, subtype=subtype)
        path.write_bytes(edit(path.read_bytes()))
        return path

    return save


def sized(data, size):
    field, at = struct.pack("<I", size), data.index(b"data") + 4
    return data[:4] + field + data[8:at] + field + data[at + 4 :]


def chunk(name, body):
    return name + struct.pack("<I", len(body)) + body + b"\0" * (len(body) % 2)


def assert_is_tone(path, tolerance=0.01, rate=RATE):
    audio = open_audio(path)
    samples, _ = read_audio(path)
    assert (audio.rate, audio.frames, audio.duration_s) == (rate, 4 * rate, 4)
    assert audio.warnings == ()
    assert audio.peak == np.abs(samples).max()
    assert samples.dtype == np.float32
    assert np.abs(samples - tone(rate=rate))[2000:-2000].max() < tolerance


@pytest.mark.parametrize("subtype", WAVE_SUBTYPES)
@pytest.mark.parametrize("format", ["WAV", "WAVEX", "RF64"])
def test_every_kind_of_wav_is_decoded(save, format, subtype):
    assert_is_tone(save(tone(), format=format, subtype=subtype))


@pytest.mark.parametrize("format", ["FLAC", "OGG", "MP3", "AIFF", "CAF", "W64"])
def test_other_formats_are_known_by_content_and_not_by_name(save, format):
    assert_is_tone(save(tone(), format=format), tolerance=0.04)


@pytest.mark.parametrize("rate", [8000, 44100, 192000])
def test_a_file_keeps_its_sample_rate(save, rate):
    assert_is_tone(save(tone(rate=rate), rate), rate=rate)


@pytest.mark.parametrize("gains", [(1, 1), (1, 0), (0, 1), (1, -1), (0, 0, 1, -1, 1, 0)])
def test_silent_and_opposed_channels_give_the_same_signal(save, gains):
    hiss = np.random.default_rng(1).normal(0, 1e-3, (len(tone()), len(gains)))
    assert_is_tone(save(np.outer(tone(), gains) + hiss))


def test_a_channel_with_only_an_offset_counts_as_silent(save):
    assert_is_tone(save(np.column_stack([np.full(len(tone()), 0.6), tone()])))


def test_a_part_that_moves_between_channels_is_heard_throughout(save):
    first_half = np.arange(len(tone())) < 2 * RATE
    samples, _ = read_audio(save(np.column_stack([tone() * first_half, tone() * ~first_half])))
    assert np.abs(np.abs(samples) - np.abs(tone()) / 2).max() < 1e-3


@pytest.mark.parametrize("size", [0, 0x7FFFEFFC, 0x80000000, 0xFFFFFFFF])
@pytest.mark.parametrize("subtype", WAVE_SUBTYPES)
@pytest.mark.parametrize("format", ["WAV", "WAVEX"])
def test_a_wav_whose_sizes_were_never_filled_in_is_read_whole(save, format, subtype, size):
    stereo = np.outer(tone(), (1, 1))
    assert_is_tone(save(stereo, RATE, format, subtype, edit=lambda data: sized(data, size)))


@pytest.mark.parametrize("size", [None, 0, 0xFFFFFFFF])
def test_junk_and_list_chunks_are_not_played(save, size):
    def edit(data):
        data = (
            data[:12] + chunk(b"JUNK", b"\x7f" * 27) + data[12:] + chunk(b"LIST", b"INFO\x7f" * 9)
        )
        return data if size is None else sized(data, size)

    assert_is_tone(save(tone(), edit=edit))


@pytest.mark.parametrize("subtype", ["PCM_16", "PCM_24", "ULAW", "ALAW", "IMA_ADPCM", "MS_ADPCM"])
@pytest.mark.parametrize("stated_s", [0, 0.1, 3.9])
def test_a_wav_that_outgrew_its_header_is_read_to_its_end(save, subtype, stated_s):
    whole = read_audio(save(tone(), subtype=subtype))[0]
    early = save(tone(stated_s), subtype=subtype).read_bytes()
    header = early[: early.index(b"data") + 8]
    path = save(tone(), subtype=subtype, edit=lambda data: header + data[len(header) :])
    assert np.array_equal(read_audio(path)[0], whole) and open_audio(path).warnings == ()


@pytest.mark.parametrize("tag", [b"TAG" + 125 * b"\x7f", b"ID3\3\0\0\0\0\0\x10" + bytes(16)])
def test_a_tag_after_a_finished_file_is_not_played(save, tag):
    assert_is_tone(save(tone(), edit=lambda data: data + tag))


@pytest.mark.parametrize("size", [0, 0xFFFFFFFF])
def test_a_wrong_riff_size_is_ignored(save, size):
    assert_is_tone(save(tone(), edit=lambda data: data[:4] + struct.pack("<I", size) + data[8:]))


@pytest.mark.parametrize("tag", [b"", b"ID3\3\0\0\0\1\0\0" + bytes(1 << 14)], ids=["bare", "id3"])
def test_mp3_that_does_not_state_its_length_is_read_to_its_end(save, tag):
    audio = open_audio(
        save(tone(), format="MP3", edit=lambda it: tag + it.replace(b"Xing", bytes(4)))
    )
    assert audio.duration_s == pytest.approx(4.1, abs=0.1)  # the encoder's padding is kept
    assert audio.warnings == ()


def test_flac_that_does_not_state_its_length_is_read_to_its_end(save):
    assert_is_tone(save(tone(), format="FLAC", edit=lambda data: data[:22] + bytes(4) + data[26:]))


@pytest.mark.parametrize(
    ("format", "subtype"),
    [
        ("WAV", "PCM_24"),
        ("WAV", "ULAW"),
        *((it, None) for it in ("RF64", "AIFF", "FLAC", "OGG", "MP3")),
    ],
)
def test_a_cut_off_end_gives_the_audio_that_is_there_and_a_warning(save, format, subtype):
    whole = tone(20)
    path = save(whole, RATE, format, subtype, edit=lambda data: data[: len(data) * 3 // 4 | 1])
    audio = open_audio(path)
    samples, _ = read_audio(path)
    assert 10 < audio.duration_s <= 15.1
    assert np.abs(samples - whole[: audio.frames])[2000:].max() < 0.04
    (warning,) = audio.warnings
    assert warning.startswith(f"{path} is cut off. Using the {audio.duration_s:.2f} s that are")


def test_silence_is_played_with_a_warning(save):
    audio = open_audio(save(np.zeros((RATE, 2))))
    assert (audio.peak, audio.frames) == (0, RATE)
    assert "is silent" in audio.warnings[0]


@pytest.mark.parametrize(("value", "word"), [(np.nan, "NaN"), (-np.inf, "infinite")])
def test_samples_that_are_not_numbers_are_named_with_their_time(save, value, word):
    samples = tone()
    samples[int(3.5 * RATE)] = value
    with pytest.raises(InputError, match=rf"holds {word} samples, from 3\.500 s"):
        open_audio(save(samples, subtype="FLOAT"))


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda data: b"", "is empty: it has no bytes"),
        (lambda data: data[:44], "is empty: it holds no samples"),
        (lambda data: sized(data[:44], 0) + chunk(b"LIST", b"INFO"), "holds no samples"),
        (lambda data: data[:30], "cannot be read as audio"),
        (lambda data: b"range: {low: C3}\n" * 9, "Export it as WAV, FLAC"),
        (lambda data: b"MThd\0\0\0\6" + bytes(40), "is a MIDI file"),
        (lambda data: b"\0\0\0\x20ftypM4A " + bytes(40), "is an MP4 or M4A file"),
    ],
)
def test_a_file_without_audio_is_refused_with_its_cause(save, edit, words):
    with pytest.raises(InputError, match=words):
        open_audio(save(tone(0.1), edit=edit))


def test_a_missing_path_a_folder_and_a_device_are_refused(tmp_path):
    for name, words in (
        ("gone.wav", "does not exist"),
        (".", "is a folder"),
        (os.devnull, "is a device"),
    ):
        with pytest.raises(InputError, match=words):
            open_audio(tmp_path / name)


def test_too_many_channels_an_odd_rate_and_over_two_hours_are_refused(save):
    with pytest.raises(InputError, match="has 33 channels, and the limit is 32"):
        open_audio(save(np.zeros((10, 33))))
    with pytest.raises(InputError, match="sample rate of 1 Hz"):
        open_audio(save(np.zeros(10), 1))
    path = save(tone(0.1), edit=lambda data: sized(data, 0))
    os.truncate(path, 2 * RATE * 7201)  # sparse, and refused unread
    with pytest.raises(InputError, match="longer than the limit of 2 hours"):
        open_audio(path)


def test_memory_does_not_grow_with_length(save):
    path = save(np.outer(tone(120), (1, -1)))
    tracemalloc.start()
    audio = open_audio(path)
    lengths = [sum(map(len, audio.blocks())) for _ in range(2)]
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert lengths == [120 * RATE] * 2
    assert peak < 4e6  # the samples alone are 21 MB


@pytest.mark.parametrize("format", ["WAV", "RF64", "FLAC", "AIFF", "OGG", "MP3"])
def test_any_damaged_header_gives_audio_or_a_message(save, format):
    random = np.random.default_rng(2)
    path = save(tone(0.2), format=format)
    whole = np.frombuffer(path.read_bytes(), np.uint8)
    for _ in range(100):
        damaged = whole.copy()
        damaged[random.integers(0, 100, 2)] = random.choice([0, 1, 128, 255], 2)
        path.write_bytes(damaged.tobytes())
        try:
            audio = open_audio(path)
        except InputError as error:
            assert str(error).startswith(str(path))
        else:
            assert sum(map(len, audio.blocks())) == audio.frames > 0
