"""What the names of files say that they hold."""

AUDIO_SUFFIXES = (
    *(".wav", ".rf64", ".w64", ".flac", ".aif", ".aiff", ".aifc", ".caf", ".ogg", ".oga", ".opus"),
    *(".mp3", ".m4a", ".mp4", ".mov", ".3gp", ".3gpp", ".aac", ".amr", ".webm", ".weba", ".wma"),
)
