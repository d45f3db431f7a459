"""Pages that show a run or a bench. Each is one file, and needs no network."""
