"""Makes the measured tables and the pictures in docs/.

A module that has a function `figures` is a script. It yields each table or picture with its name,
and `python -m tools.figures` puts them in their places.
"""
