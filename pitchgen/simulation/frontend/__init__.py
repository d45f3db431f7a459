"""The analogue front end: levels, rooms, the microphone, and the codes of the ADC."""
