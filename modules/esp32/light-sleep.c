// Light sleep whenever the event loop has nothing to do. See light-sleep.ts for the contract.

#include "xsmc.h"
#include "xsHost.h"
#include "modTimer.h"

#include "driver/gpio.h"
#include "driver/rtc_io.h"
#include "esp_ipc.h"
#include "esp_sleep.h"
#include "esp_timer.h"

// ESP-IDF refuses a sleep that is not longer than going into it and coming out.
#define kShortestSleepMs 3
// So that the timer is due, and not nearly so, after the sleep.
#define kOversleepUs 200

static bool gIsAllowed, gIsPosted, gWasPressed;
static int gButton;
// The precise timer and FreeRTOS's count of milliseconds, at one moment.
static int64_t gStartUs;
static uint32_t gStartMs;

// FreeRTOS's count stands still in light sleep, and the SDK's timers go by it. Only the first
// processor can move it on.
static void catchUp(void *unused)
{
	int32_t behind = gStartMs + (esp_timer_get_time() - gStartUs) / 1000 - modMilliseconds();

	if (behind > 0)
		xTaskCatchUpTicks(pdMS_TO_TICKS(behind));
}

static void sleepFor(int ms)
{
	esp_sleep_enable_timer_wakeup(1000ULL * ms + kOversleepUs);
	if (gButton >= 0) {
		// The RTC takes the pad over, which would look like a press.
		gpio_intr_disable(gButton);
		esp_sleep_enable_ext0_wakeup(gButton, 0);
	}
	bool hasSlept = ESP_OK == esp_light_sleep_start();
	gWasPressed |= hasSlept && (esp_sleep_get_wakeup_causes() & (1 << ESP_SLEEP_WAKEUP_EXT0));
	esp_sleep_disable_wakeup_source(ESP_SLEEP_WAKEUP_ALL);
	if (gButton >= 0) {
		rtc_gpio_deinit(gButton);
		gpio_intr_enable(gButton);
	}
	esp_ipc_call_blocking(0, catchUp, NULL);
}

static void onIdle(void *machine, void *refcon, uint8_t *message, uint16_t length);

// A timer would not do, since the SDK counts it as due while it runs.
static void waitForIdle(xsMachine *the)
{
	if (!gIsPosted)
		gIsPosted = 0 == modMessagePostToMachine(the, NULL, 0, onIdle, NULL);
}

static void onIdle(void *machine, void *refcon, uint8_t *message, uint16_t length)
{
	gIsPosted = false;
	if (!gIsAllowed || gWasPressed)
		return;
	int freeMs = modTimersNext();
	if (freeMs >= kShortestSleepMs)
		sleepFor(freeMs);
	else
		vTaskDelay(pdMS_TO_TICKS(freeMs));
	waitForIdle(machine);
}

void signalbox_allowLightSleep(xsMachine *the)
{
	if (gIsAllowed)
		return;
	// Some processors let go of their pins in sleep, and the radio would lose its chip select.
	if (!gStartUs)
		esp_sleep_enable_gpio_switch(false);
	gIsAllowed = true;
	gButton = xsmcToInteger(xsArg(0));
	gStartUs = esp_timer_get_time();
	gStartMs = modMilliseconds();
	waitForIdle(the);
}

void signalbox_forbidLightSleep(xsMachine *the)
{
	gIsAllowed = false;
}

void signalbox_wasPressedInLightSleep(xsMachine *the)
{
	xsmcSetBoolean(xsResult, gWasPressed);
}
