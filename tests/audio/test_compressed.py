"""What phones and browsers record, files joined end to end, and pipes."""

import gc
import io
import os
import sys
import tempfile
import threading
from fractions import Fraction

import av
import numpy as np
import pytest
import soundfile
from rig import tone

from pitchgen.audio import sources
from pitchgen.audio.reader import open_audio, read_audio
from pitchgen.errors import InputError
from pitchgen.notes import to_midi

KINDS = {
    "m4a": ("ipod", "aac"),
    "lossless m4a": ("ipod", "alac"),
    "3gp": ("3gp", "aac"),
    "aac": ("adts", "aac"),
    "webm": ("webm", "libopus"),
    "wma": ("asf", "wmav2"),
    "opus": ("ogg", "libopus"),
    "mp3": ("mp3", "libmp3lame"),
    "flac": ("flac", "flac"),
    "wav": ("wav", "pcm_s16le"),
}


def encoded(kind, midi, rate=48000, gains=(1,), starts_s=(0,), picture=False, **options):
    """A second of a note at each of `starts_s`."""
    samples = np.outer(gains, 0.5 * tone(midi, 1, (1,), rate=rate)).astype(np.float32)
    data = io.BytesIO()
    if kind in ("OGG", "MP3"):  # another encoder's, with no tag
        soundfile.write(data, samples.T, rate, format=kind)
        return data.getvalue()
    layout = "mono" if len(gains) == 1 else "stereo"
    with av.open(data, "w", KINDS[kind][0], container_options=options) as file:
        film = file.add_stream("mpeg4", 1, width=16, height=16) if picture else None
        sound = file.add_stream(KINDS[kind][1], rate, layout=layout, bit_rate=64000)
        for start_s in starts_s:
            frame = av.AudioFrame.from_ndarray(samples, "fltp", layout)
            frame.sample_rate, frame.time_base, frame.pts = rate, Fraction(1, rate), start_s * rate
            file.mux(sound.encode(frame))
        file.mux(sound.encode(None))
        if film:
            for _ in range(3):
                file.mux(film.encode(av.VideoFrame(16, 16, "yuv420p")))
            file.mux(film.encode(None))
    return data.getvalue()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "concat:mémo, 100%d.wav"  # a name that FFmpeg must not interpret


def test_a_title_that_is_not_utf8_is_no_obstacle(path):
    tagged = encoded("webm", 69)
    assert b"Lavf" in tagged
    path.write_bytes(tagged.replace(b"Lavf", b"Fl\xfbt"))
    assert heard(path) == [69]


def heard(path):
    """The note in the middle of each second, or None for silence."""
    samples, rate = read_audio(path)
    seconds = len(samples) / rate
    assert seconds == pytest.approx(round(seconds), abs=0.15)
    middles = (samples[int((n + 0.3) * rate) :][: rate // 2] for n in range(round(seconds)))
    return [
        round(to_midi(2 * np.abs(np.fft.rfft(it)).argmax())) if it.std() > 0.1 else None
        for it in middles
    ]


@pytest.mark.parametrize("gains", [(1,), (0, 1), (1, -1)])
@pytest.mark.parametrize("kind", KINDS)
def test_what_phones_and_browsers_record_is_decoded(path, kind, gains):
    path.write_bytes(encoded(kind, 69, gains=gains))
    assert (heard(path), open_audio(path).warnings) == ([69], ())


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("3gp", {"picture": True}),
        ("m4a", {"movflags": "frag_keyframe+empty_moov"}),
        ("webm", {"live": "1"}),
    ],
)
def test_films_and_files_of_unstated_length_are_decoded_without_warning(path, kind, options):
    path.write_bytes(encoded(kind, 69, **options))
    assert (heard(path), open_audio(path).warnings) == ([69], ())


def test_a_silence_that_was_not_stored_keeps_its_length(path):
    path.write_bytes(encoded("webm", 69, starts_s=(0, 3)))
    assert heard(path) == [69, None, None, 69]


@pytest.mark.parametrize("kind", ["OGG", "opus", "MP3", "mp3", "aac", "webm", "flac"])
def test_streams_that_are_joined_are_played_whole(path, kind):
    path.write_bytes(encoded(kind, 60) + encoded(kind, 64))
    assert (heard(path), open_audio(path).warnings) == ([60, 64], ())


@pytest.mark.parametrize("kinds", [("wav", "wav"), ("m4a", "m4a"), ("OGG", "opus")])
def test_other_joined_files_give_their_first_part_and_the_cause(path, kinds):
    path.write_bytes(encoded(kinds[0], 60) + encoded(kinds[1], 64))
    assert open_audio(path).duration_s < 1.1
    assert "joined end to end" in open_audio(path).warnings[0]


@pytest.mark.parametrize(
    ("kind", "options"), [("webm", {}), ("opus", {}), ("m4a", {"movflags": "empty_moov"})]
)
def test_a_cut_off_end_is_warned_of(path, kind, options):
    whole = encoded(kind, 69, starts_s=range(4), **options)
    path.write_bytes(whole[: len(whole) * 5 // 8])
    audio = open_audio(path)
    assert 1.5 < audio.duration_s < 3
    assert "is cut off" in audio.warnings[0]


def test_a_link_that_cannot_be_decoded_is_warned_of(path):
    path.write_bytes(encoded("opus", 60) + encoded("opus", 64).replace(b"OpusHead", b"Whatever"))
    assert "is cut off. Using the 1.00 s" in open_audio(path).warnings[0]


def test_a_memo_that_was_never_finished_is_explained(path):
    path.write_bytes(encoded("m4a", 69)[:4000])
    with pytest.raises(InputError, match="not saved to its end"):
        open_audio(path)


def test_a_playlist_is_not_followed(tmp_path):
    (tmp_path / "a.wav").write_bytes(encoded("wav", 69))
    (tmp_path / "list.m4a").write_text("ffconcat version 1.0\nfile a.wav\n")
    with pytest.raises(InputError, match="cannot be read as audio"):
        open_audio(tmp_path / "list.m4a")


def test_the_limit_of_length_holds_where_none_is_stated(path):
    path.write_bytes(encoded("webm", 69, starts_s=(0, 7300), live="1"))
    with pytest.raises(InputError, match="longer than the limit of 2 hours"):
        open_audio(path)


@pytest.mark.parametrize("kind", ["m4a", "aac", "webm", "wma"])
def test_damage_anywhere_gives_audio_or_a_message(path, kind):
    random = np.random.default_rng(3)
    whole = np.frombuffer(encoded(kind, 69), np.uint8)
    for _ in range(30):
        damaged = whole.copy()
        damaged[random.integers(-700, 700, 4)] = random.integers(0, 256, 4)
        path.write_bytes(damaged.tobytes())
        try:
            audio = open_audio(path)
        except InputError as error:
            assert str(error).startswith(str(path))
        else:
            assert sum(map(len, audio.blocks())) == audio.frames > 0


@pytest.fixture
def pipe_in(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return lambda data: monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))


@pytest.mark.parametrize("kind", ["wav", "flac", "m4a"])
def test_standard_input_is_read_and_no_copy_is_left(pipe_in, tmp_path, kind):
    pipe_in(encoded(kind, 69))
    assert heard("-") == [69]
    gc.collect()
    assert list(tmp_path.iterdir()) == []


def test_a_named_pipe_is_read(path):
    os.mkfifo(path)
    threading.Thread(target=path.write_bytes, args=[encoded("opus", 69)], daemon=True).start()
    assert heard(path) == [69]


@pytest.mark.parametrize(
    ("data", "words"), [(b"", "is empty"), (b"words", "cannot be read"), (bytes(2000), "is over")]
)
def test_a_pipe_without_audio_is_refused_and_leaves_no_copy(
    pipe_in, tmp_path, monkeypatch, data, words
):
    monkeypatch.setattr(sources, "MAX_PIPED_GIB", 1e-6)
    pipe_in(data)
    with pytest.raises(InputError, match=f"^Standard input {words}"):
        open_audio("-")
    assert list(tmp_path.iterdir()) == []
