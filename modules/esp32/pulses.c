// Counts the pulses of a reed contact or an S0 output. See wires.ts for the contract.
//
// The pins are read at each tick of FreeRTOS, which goes on through a long turn of JavaScript and
// while flash is erased. A pin's own interrupt would wait for the erase, which outlasts a pulse.

#include "xsmc.h"
#include "xsHost.h"

#include "driver/gpio.h"
#include "esp_freertos_hooks.h"
#include "freertos/FreeRTOS.h"
#include "hal/gpio_ll.h"

// An S0 pulse and the pause after it last 30 ms or more (IEC 62053-31). Bounces are far shorter.
enum { SETTLE_TICKS = pdMS_TO_TICKS(10), MAX_COUNTERS = 6 };
_Static_assert(configTICK_RATE_HZ >= 1000, "pulses need a tick each millisecond");

typedef struct {
	uint8_t inUse, pin, settledLevel, takenLevel;
	// For how many ticks in a row the pin has had the other level.
	uint8_t changedFor;
	uint32_t count;
} Counter;

static Counter gCounters[MAX_COUNTERS];
static bool gIsHooked;
static portMUX_TYPE gLock = portMUX_INITIALIZER_UNLOCKED;

// A level counts once it has lasted. Nothing here may lie in flash.
static void IRAM_ATTR onTick(void)
{
	portENTER_CRITICAL_ISR(&gLock);
	for (Counter *counter = gCounters; counter < gCounters + MAX_COUNTERS; counter++) {
		if (!counter->inUse)
			continue;
		if (gpio_ll_get_level(&GPIO, counter->pin) == counter->settledLevel) {
			counter->changedFor = 0;
		} else if (++counter->changedFor >= SETTLE_TICKS) {
			counter->count += counter->settledLevel;
			counter->settledLevel = !counter->settledLevel;
			counter->changedFor = 0;
		}
	}
	portEXIT_CRITICAL_ISR(&gLock);
}

static Counter *findCounter(xsMachine *the, int inUse, int pin)
{
	for (Counter *counter = gCounters; counter < gCounters + MAX_COUNTERS; counter++) {
		if (counter->inUse == inUse && (!inUse || counter->pin == pin))
			return counter;
	}
	xsUnknownError("no counter");
	return NULL;
}

void signalbox_countPulses(xsMachine *the)
{
	int pin = xsmcToInteger(xsArg(0)), on = xsmcTest(xsArg(1));
	Counter *counter = findCounter(the, !on, pin);

	if (!on) {
		counter->inUse = 0;
		return;
	}
	if (!gIsHooked && ESP_OK != esp_register_freertos_tick_hook_for_cpu(onTick, 0))
		xsUnknownError("no tick for a counter");
	gIsHooked = true;
	gpio_config_t input = {1ULL << pin, GPIO_MODE_INPUT, GPIO_PULLUP_ENABLE};
	gpio_config(&input);
	int level = gpio_get_level(pin);
	portENTER_CRITICAL(&gLock);
	*counter = (Counter){.inUse = 1, .pin = pin, .settledLevel = level, .takenLevel = level};
	portEXIT_CRITICAL(&gLock);
}

void signalbox_takePulses(xsMachine *the)
{
	Counter *counter = findCounter(the, 1, xsmcToInteger(xsArg(0)));

	portENTER_CRITICAL(&gLock);
	uint32_t count = counter->count;
	counter->count = 0;
	counter->takenLevel = counter->settledLevel;
	portEXIT_CRITICAL(&gLock);
	xsmcSetInteger(xsResult, count);
}

void signalbox_isWireHigh(xsMachine *the)
{
	xsmcSetBoolean(xsResult, findCounter(the, 1, xsmcToInteger(xsArg(0)))->takenLevel);
}
