"""What a desktop computer hears in a recording, to hold the firmware against."""
