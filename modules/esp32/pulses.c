// Counts the pulses of a reed contact or an S0 output in an interrupt, so that a long turn of
// JavaScript loses none. See wires.ts for the contract.

#include "xsmc.h"
#include "xsHost.h"

#include "driver/gpio.h"
#include "esp_timer.h"
#include "freertos/FreeRTOS.h"

// An S0 pulse and the pause after it last 30 ms or more (IEC 62053-31). Bounces are far shorter.
enum { SETTLE_US = 10000, MAX_COUNTERS = 6 };

typedef struct {
	uint8_t inUse, pin, level, settledLevel;
	uint32_t count;
	int64_t changedAt;
} Counter;

static Counter gCounters[MAX_COUNTERS];
static portMUX_TYPE gLock = portMUX_INITIALIZER_UNLOCKED;

// A level counts once it has lasted, which shows at the next edge or when the count is taken.
static void settle(Counter *counter, int64_t now)
{
	if (now - counter->changedAt < SETTLE_US || counter->level == counter->settledLevel)
		return;
	counter->settledLevel = counter->level;
	counter->count += !counter->level;
}

static void onEdge(void *context)
{
	Counter *counter = context;

	portENTER_CRITICAL_ISR(&gLock);
	int64_t now = esp_timer_get_time();
	settle(counter, now);
	counter->level = gpio_get_level(counter->pin);
	counter->changedAt = now;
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
		gpio_set_intr_type(pin, GPIO_INTR_DISABLE);
		gpio_isr_handler_remove(pin);
		counter->inUse = 0;
		return;
	}
	gpio_config_t input = {1ULL << pin, GPIO_MODE_INPUT, GPIO_PULLUP_ENABLE};
	gpio_config(&input);
	int level = gpio_get_level(pin);
	*counter = (Counter){.inUse = 1, .pin = pin, .level = level, .settledLevel = level};
	// The SDK's pins may have installed it already, which does no harm.
	gpio_install_isr_service(0);
	gpio_set_intr_type(pin, GPIO_INTR_ANYEDGE);
	gpio_isr_handler_add(pin, onEdge, counter);
}

void signalbox_takePulses(xsMachine *the)
{
	Counter *counter = findCounter(the, 1, xsmcToInteger(xsArg(0)));

	portENTER_CRITICAL(&gLock);
	settle(counter, esp_timer_get_time());
	uint32_t count = counter->count;
	counter->count = 0;
	portEXIT_CRITICAL(&gLock);
	xsmcSetInteger(xsResult, count);
}

void signalbox_isWireHigh(xsMachine *the)
{
	xsmcSetBoolean(xsResult, findCounter(the, 1, xsmcToInteger(xsArg(0)))->settledLevel);
}
