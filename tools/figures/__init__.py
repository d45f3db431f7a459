"""Makes the measured tables and the pictures in docs/."""
