// Reads an AVR program. simavr's own reader misplaces a bootloader and hides where RAM use ends.
#pragma once

#include <cstdint>
#include <string>

namespace sim {

// Copies what belongs in flash. Returns the first RAM address after the static data, or 0 for an
// Intel HEX file, which does not tell.
uint16_t load_image(const std::string& path, uint8_t* flash, uint32_t flash_size);

// simavr 1.6 takes some ADIW and SBIW for two-word instructions, and so skips a word too many.
// Returns the address of the first such skip in the program, or 0.
uint32_t find_misread_skip(const uint8_t* flash, uint32_t flash_size);

}  // namespace sim
