"""Real devices: finding a board, flashing it, and listening to it or to a sound card."""
