"""From a plan to sources, and from those to an image or an Arduino library."""
