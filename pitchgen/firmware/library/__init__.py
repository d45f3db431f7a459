"""The Arduino library: the firmware's detector and MIDI, for a sketch of one's own."""
