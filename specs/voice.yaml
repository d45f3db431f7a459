# One singer, from bass to soprano. Humming and "doo" work better than words.
version: 1
name: voice
description: Singing, bass to soprano
range: {low: E2, high: C6}  # narrow it to your own for fewer slips
excitation: sung
instrument: voice
