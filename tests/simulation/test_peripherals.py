import numpy as np
import pytest

from pitchgen.simulation.script import Drive, Hang, Press, Reset, Turn

SPI_MASTER = "DDRB = 0x2C; SPCR = 0x50"


def told(run):
    return [message.bend + 8192 for message in run.messages]


def test_a_midi_byte_takes_ten_bits(run_c):
    run = run_c("tell(1); tell(2); tell(3)")
    times = [message.time_s for message in run.messages]
    assert times[0] == pytest.approx(960e-6, abs=5e-6)
    assert np.diff(times) == pytest.approx([960e-6] * 2, abs=2e-7)


def test_the_empty_interrupt_comes_again_while_the_uart_has_room(run_c):
    handler = "ISR(USART_UDRE_vect) { static uint8_t n; if (++n == 5) UCSR0B = 8, tell(n); }"
    assert told(run_c("UCSR0B |= _BV(UDRIE0); sei()", outside=handler)) == [5]


@pytest.mark.parametrize(
    ("setting", "divider"), [("SPSR = 1", 2), ("", 4), ("SPCR |= 1", 16), ("SPCR |= 3", 128)]
)
def test_an_spi_byte_takes_eight_of_its_clocks(run_c, setting, divider):
    body = f"{SPI_MASTER}; {setting}; timed(); SPDR = 0; while (!(SPSR & _BV(SPIF))); done()"
    assert 8 * divider < run_c(body).usage.worst_hop_cycles <= 8 * divider + 12


@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        (f"{SPI_MASTER}; SPDR = 1; SPDR = 2", "written during a transfer"),
        ("DDRB = 0x28; SPCR = 0x50; SPDR = 1", "SS (D10)"),
        ("DDRB = 0x04; SPCR = 0x50; SPDR = 1", "must be outputs"),
        ("UDR0 = 0xC0; UDR0 = 1; UDR0 = 2", "written to a full UART"),
        ("volatile int x = 99; tell(x / 16)", "would skip too far"),
        ("UBRR0 = 8; tell(0)", "111111 baud, not 31250"),
        ("send(0xC0); send(1); send(2)", "running status"),
        ("send(0x80); send(60); send(0)", "C4 is released but was not on"),
        ("PCICR = 1", "pin interrupts are not simulated"),
        ("set_sleep_mode(SLEEP_MODE_PWR_DOWN)", "only idle sleep"),
    ],
)
def test_misusing_a_peripheral_or_sending_bad_midi_is_a_fault(run_c, body, complaint):
    faults = run_c(body, strict=False).faults
    assert faults and all(complaint in fault for fault in faults)


def test_an_input_follows_its_switch_then_its_pull_up_and_else_floats(run_c):
    body = """
        for (uint8_t step = 0; step < 3; ++step) {
          PORTD = step < 2 ? _BV(4) : 0;
          _delay_ms(9);
          uint8_t highs = 0;
          for (uint8_t i = 0; i < 100; ++i) highs += PIND >> 4 & 1;
          tell(highs);
        }"""
    low, pulled_up, floating = told(
        run_c(body, script=[Drive(0, "D4", "low"), Drive(0.015, "D4", "open")])
    )
    assert (low, pulled_up) == (0, 100) and 20 < floating < 80


def test_the_button_bounces_and_the_switch_is_binary(run_c):
    body = """
        PORTC = PORTD = 0xFF;
        uint8_t last = _BV(2), changes = 0;
        for (uint16_t i = 0; i < 300; ++i) {
          _delay_us(100);
          if ((PINC & _BV(2)) != last) ++changes, last ^= _BV(2);
        }
        tell(changes); tell(last); tell(~PIND & 0xFF)"""
    pins = {"controls.button_pin": "A2", "controls.switch_pins": ["D2", "D3", "D5", "D6"]}
    run = run_c(body, overrides=pins, script=[Press(0.002, 0.01), Turn(0.001, 9)])
    assert told(run) == [10, 4, 1 << 2 | 1 << 6]


def test_a_pull_up_does_not_light_the_led(run_c):
    body = "PORTD = 0x80; _delay_ms(5); PORTD = 0; DDRD = 0x80; _delay_ms(5);"
    body += "PIND |= 0x80; _delay_ms(20); PIND |= 0x80"
    (lit,) = run_c(body, overrides={"controls.led_pin": "D7"}).led
    assert lit == pytest.approx((0.010, 0.030), abs=1e-5)


def test_resets_set_their_flags_and_the_watchdog_finds_a_hang(run_c):
    body = """
        tell(MCUSR); MCUSR = 0; wdt_enable(WDTO_30MS); sei();
        for (;;) wdt_reset()"""
    run = run_c(body, script=[Reset(0.05), Hang(0.1)], seconds=0.2)
    assert told(run) == [1, 2, 8]
    assert [cause for _, cause in run.resets] == ["external", "watchdog"]
    assert [time_s for time_s, _ in run.resets] == pytest.approx([0.05, 0.132], abs=1e-3)


def test_a_reset_in_mid_message_is_no_fault_of_the_firmware(run_c):
    assert told(run_c("tell(7)", script=[Reset(0.0005)])) == [7]


def test_an_address_that_looks_like_a_skip_is_no_fault(run_c):
    never = 'if (GPIOR2) __asm__ volatile("call 0x260e \\n adiw r28, 0x2d"); tell(1)'
    assert not run_c(never, strict=False).faults
