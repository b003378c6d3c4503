"""A CircuitPython program that drives a BD6142AMUV by itself, with Adafruit's drivers.

Try it: backlit sim bd6142amuv --program own_program
"""

import time

import adafruit_mcp4725
import board
import busio
import digitalio
import pwmio
from adafruit_ads1x15.ads1115 import ADS1115
from adafruit_ads1x15.analog_in import AnalogIn

PWM_HZ = 200
FULL_CURRENT_V = 0.7  # on the ABC pin
VOUT_DIVIDER = (1_000_000 + 39_000) / 39_000

# Both control pins go low before anything else.
enable = digitalio.DigitalInOut(board.GP2)
enable.switch_to_output(False)
pwm = pwmio.PWMOut(board.GP4, frequency=PWM_HZ, duty_cycle=0)

# A new DAC wakes at half its supply, which would be over twice the full current.
i2c = busio.I2C(board.GP1, board.GP0)
dac = adafruit_mcp4725.MCP4725(i2c, address=0x62)
dac.normalized_value = FULL_CURRENT_V / 3.3
vout_tap = AnalogIn(ADS1115(i2c, address=0x4A), 0)

time.sleep(0.01)
enable.value = True
for percent in (20, 50, 100):
    pwm.duty_cycle = 65535 * percent // 100
    time.sleep(0.3)
    print("%d%% duty: VOUT is %.1f V" % (percent, vout_tap.voltage * VOUT_DIVIDER))

enable.value = False
pwm.duty_cycle = 0
