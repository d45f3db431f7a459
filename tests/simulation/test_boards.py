"""Where the other chips differ from an Uno's, shown by small programs."""

import pytest

from pitchgen.simulation.script import Drive, Reset

CONVERT = "ADCSRA = 0xC7; while (ADCSRA & _BV(ADSC)); tell(ADC)"


def told(run):
    return [(high << 7 | low) for _, low, high in zip(*[iter(run.serial)] * 3, strict=True)]


def faults(run):
    return [fault for fault in run.faults if "never attached" not in fault]


@pytest.mark.parametrize(
    ("board", "pin", "select", "code"),
    [
        ("leonardo", "A0", "ADMUX = 7", 512),
        ("leonardo", "A0", "ADMUX = 0", 0),
        ("leonardo", "A6", "ADCSRB = _BV(MUX5)", 512),
        ("leonardo", "A0", "ADMUX = 30", 341),
        ("pro-micro", "A0", "ADMUX = 0xC7", 660),
        ("pro-micro", "A0", "ADMUX = 0x47", 338),
        ("mega", "A15", "ADMUX = 7; ADCSRB = _BV(MUX5)", 512),
        ("mega", "A15", "ADMUX = 7", 0),
    ],
)
def test_each_chip_has_its_own_channels_and_references(run_c, board, pin, select, code):
    options = {
        "board": board,
        "overrides": {"input.pin": pin, "display.view": "none"},
        "strict": False,
    }
    run = run_c(f"{select}; {CONVERT}", [1651], **options)
    assert (told(run), faults(run)) == ([code], [])


@pytest.mark.parametrize(
    ("board", "body", "complaint"),
    [
        ("leonardo", "ADMUX = 0xC7", "shorted to the AREF wire"),
        ("pro-micro", f"ADMUX = 7; {CONVERT}", "nothing is on it"),
        ("mega", f"ADMUX = 14; {CONVERT}", "differential"),
        ("mega", "DDRB = 6; SPCR = 0x50; SPDR = 1", "SS (D53)"),
    ],
)
def test_misusing_the_adc_or_spi_of_the_other_chips_is_a_fault(run_c, board, body, complaint):
    (fault,) = faults(run_c(body, board=board, strict=False))
    assert complaint in fault


def test_a_mega_has_its_high_ports_and_takes_two_cycles_more_over_an_interrupt(run_c):
    body = "PORTL = 0xFF; _delay_ms(1); tell(PINL)"
    assert told(run_c(body, board="mega", script=[Drive(0, "D49", "low")])) == [0xFE]
    body = "ADCSRA = 0xC9; _delay_ms(1); timed(); sei(); __builtin_avr_delay_cycles(3); done()"
    uno, mega = (
        run_c(body, board=board, outside="EMPTY_INTERRUPT(ADC_vect);").usage.worst_hop_cycles
        for board in ("uno", "mega")
    )
    assert mega - uno == 2


def test_ram_outlasts_a_reset(run_c):
    kept = 'uint8_t kept __attribute__((section(".noinit")));'
    body = "if (MCUSR == 1) kept = 7; tell(kept++)"
    assert told(run_c(body, outside=kept, script=[Reset(0.02)])) == [7, 8]
