// 1-Wire's time slots and the pulses of a DHT. See wires.ts for the contract.

#include "xsmc.h"
#include "xsHost.h"

#include "driver/gpio.h"
#include "esp_cpu.h"
#include "esp_rom_sys.h"
#include "freertos/FreeRTOS.h"

// Microseconds, within the limits of the DS18B20 data sheet's AC characteristics.
enum { RESET_LOW = 500, PRESENCE_AT = 68, RESET_HIGH = 490 };
enum { ONE_LOW = 2, SAMPLE_AT = 10, ZERO_LOW = 62, SLOT = 70 };
enum { STILL = 200, MAX_PULSES = 48 };

static portMUX_TYPE gLock = portMUX_INITIALIZER_UNLOCKED;

static uint32_t microsSince(uint32_t start)
{
	return (esp_cpu_get_cycle_count() - start) / esp_rom_get_cpu_ticks_per_us();
}

static void waitUntil(uint32_t start, uint32_t micros)
{
	while (microsSince(start) < micros)
		;
}

// The calls at the end also bring their code into the flash cache, before any time counts.
static void openWire(int pin)
{
	gpio_set_level(pin, 1);
	gpio_set_direction(pin, GPIO_MODE_INPUT_OUTPUT_OD);
	gpio_set_pull_mode(pin, GPIO_PULLUP_ONLY);
	gpio_set_level(pin, 1);
	gpio_get_level(pin);
}

// Pulls the wire low for a time, and reads it at another. Both count from the fall.
static int pulse(int pin, uint32_t low, uint32_t sampleAt)
{
	portENTER_CRITICAL(&gLock);
	gpio_set_level(pin, 0);
	uint32_t start = esp_cpu_get_cycle_count();
	waitUntil(start, low);
	gpio_set_level(pin, 1);
	waitUntil(start, sampleAt);
	int level = gpio_get_level(pin);
	portEXIT_CRITICAL(&gLock);
	return level;
}

void signalbox_resetOneWire(xsMachine *the)
{
	int pin = xsmcToInteger(xsArg(0));

	openWire(pin);
	int answers = !pulse(pin, RESET_LOW, RESET_LOW + PRESENCE_AT);
	esp_rom_delay_us(RESET_HIGH - PRESENCE_AT);
	// A wire that is still low is shorted.
	xsmcSetBoolean(xsResult, answers && gpio_get_level(pin));
}

void signalbox_exchangeOneWire(xsMachine *the)
{
	int pin = xsmcToInteger(xsArg(0)), bits = xsmcToInteger(xsArg(1)), count = xsmcToInteger(xsArg(2));
	int held = 0;

	for (int place = 0; place < count && place < 8; place++) {
		if ((bits >> place) & 1) {
			held |= pulse(pin, ONE_LOW, SAMPLE_AT) << place;
			esp_rom_delay_us(SLOT - SAMPLE_AT);
		} else {
			pulse(pin, ZERO_LOW, ZERO_LOW);
			esp_rom_delay_us(SLOT - ZERO_LOW);
		}
	}
	xsmcSetInteger(xsResult, held);
}

// How long the wire stays at this level, or STILL.
static uint32_t timeLevel(int pin, int level)
{
	uint32_t start = esp_cpu_get_cycle_count();

	while (gpio_get_level(pin) == level) {
		if (microsSince(start) >= STILL)
			return STILL;
	}
	return microsSince(start);
}

void signalbox_timePulses(xsMachine *the)
{
	int pin = xsmcToInteger(xsArg(0)), count = 0;
	uint8_t lengths[MAX_PULSES];

	openWire(pin);
	gpio_set_level(pin, 0);
	esp_rom_delay_us(xsmcToInteger(xsArg(1)));
	portENTER_CRITICAL(&gLock);
	gpio_set_level(pin, 1);
	if (timeLevel(pin, 0) < STILL && timeLevel(pin, 1) < STILL) {
		while (count < MAX_PULSES && timeLevel(pin, 0) < STILL) {
			uint32_t high = timeLevel(pin, 1);
			if (high >= STILL)
				break;
			lengths[count++] = high;
		}
	}
	portEXIT_CRITICAL(&gLock);
	xsmcSetArrayBuffer(xsResult, lengths, count);
}
