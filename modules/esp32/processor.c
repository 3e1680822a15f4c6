// The few ESP-IDF calls that the SDK lacks. See processor.ts for the contract.

#include "xsmc.h"
#include "xsHost.h"

#include <sys/time.h>
#include "driver/gpio.h"
#include "driver/rtc_io.h"
#include "esp_attr.h"
#include "esp_heap_caps.h"
#include "app_update/include/esp_ota_ops.h"
#include "esp_sleep.h"
#include "esp_system.h"
#include "esp_wifi.h"

static RTC_NOINIT_ATTR uint8_t gRetained[2048];
static RTC_NOINIT_ATTR uint32_t gRetainedLength;

void signalbox_readRetained(xsMachine *the)
{
	esp_reset_reason_t reason = esp_reset_reason();
	int lost = (ESP_RST_POWERON == reason) || (ESP_RST_BROWNOUT == reason) || (gRetainedLength > sizeof(gRetained));
	xsmcSetArrayBuffer(xsResult, gRetained, lost ? 0 : gRetainedLength);
}

void signalbox_writeRetained(xsMachine *the)
{
	void *bytes;
	xsUnsignedValue length;

	xsmcGetBufferReadable(xsArg(0), &bytes, &length);
	if (length > sizeof(gRetained))
		xsRangeError("too much to retain");
	c_memcpy(gRetained, bytes, length);
	gRetainedLength = length;
}

void signalbox_rtcMillis(xsMachine *the)
{
	struct timeval now;

	gettimeofday(&now, NULL);
	xsmcSetNumber(xsResult, now.tv_sec * 1000.0 + now.tv_usec / 1000);
}

void signalbox_wokeByTimer(xsMachine *the)
{
	xsmcSetBoolean(xsResult, 0 != (esp_sleep_get_wakeup_causes() & (1 << ESP_SLEEP_WAKEUP_TIMER)));
}

void signalbox_holdPin(xsMachine *the)
{
	if (xsmcTest(xsArg(1)))
		gpio_hold_en(xsmcToInteger(xsArg(0)));
	else
		gpio_hold_dis(xsmcToInteger(xsArg(0)));
}

void signalbox_releaseWakePin(xsMachine *the)
{
	int pin = xsmcToInteger(xsArg(0));

	if (rtc_gpio_is_valid_gpio(pin)) {
		rtc_gpio_hold_dis(pin);
		rtc_gpio_deinit(pin);
	}
}

void signalbox_deepSleep(xsMachine *the)
{
	int wakePin = xsmcToInteger(xsArg(1));

	esp_sleep_enable_timer_wakeup((uint64_t)(xsmcToNumber(xsArg(0)) * 1000));
	if (wakePin >= 0)
		esp_sleep_enable_ext0_wakeup(wakePin, 0);
	gpio_deep_sleep_hold_en();
	esp_deep_sleep_start();
}

void signalbox_restart(xsMachine *the)
{
	esp_restart();
}

void signalbox_keepFirmware(xsMachine *the)
{
	esp_ota_mark_app_valid_cancel_rollback();
}

void signalbox_freeHeap(xsMachine *the)
{
	xsmcSetInteger(xsResult, heap_caps_get_free_size(MALLOC_CAP_8BIT));
}

void signalbox_lowestFreeHeap(xsMachine *the)
{
	xsmcSetInteger(xsResult, heap_caps_get_minimum_free_size(MALLOC_CAP_8BIT));
}

void signalbox_stopWiFi(xsMachine *the)
{
	esp_wifi_stop();
}
