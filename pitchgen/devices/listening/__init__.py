"""The firmware's DSP, live on this computer's own sound input."""
