"""Sound: reading audio files, resampling, and analysis."""
