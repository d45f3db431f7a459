"""Notes as they are written down: tempo, bars, MIDI files and lists of notes."""
