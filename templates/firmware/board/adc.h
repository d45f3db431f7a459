// The free-running ADC, which fills the sample ring from its interrupt.
#pragma once

namespace adc {

void start();

}  // namespace adc
