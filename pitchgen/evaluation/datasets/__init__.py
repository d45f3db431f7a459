"""Labelled audio: manifests, folders of notes and soundfonts, and the sets chosen from them."""
