"""What every chip here has in common. pitchgen/boards.py has what differs."""

from pitchgen.boards import AREF_3V3

CLOCK_HZ = 16_000_000
RAM_BYTES = 2048  # the least of any
RAM_RESERVE = 128  # left untouched, beyond the deepest stack that was measured
MAX_CPU_LOAD = 0.80  # what a detector is laid out for, on average

# A free-running conversion takes 13 ADC clocks.
ADC_CLOCKS = 13
PRESCALERS = {9615: 128, 19231: 64, 38462: 32}
ADC_CODE_MV = AREF_3V3.code_mv  # to which the firmware scales any other reference's


def uart_setting(baud: int) -> tuple[int, bool]:
    """The divisor and double-speed flag that come nearest to `baud`, or to the listener."""

    def error(setting: tuple[int, bool]) -> float:
        divisor, double = setting
        return abs(CLOCK_HZ / ((8 if double else 16) * (divisor + 1)) - baud)

    single = (round(CLOCK_HZ / (16 * baud)) - 1, False)
    double = (round(CLOCK_HZ / (8 * baud)) - 1, True)
    if baud == 57600:
        # Arduino's 16U2 firmware listens at single speed here, 58,824 baud. The nearer 57,143 would
        # be 2.9% from that.
        return single
    return min(single, double, key=error)
