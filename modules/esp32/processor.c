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
// What the last sleep waited for: one pin to fall, and a group of pins.
static RTC_NOINIT_ATTR int gWakePin;
static RTC_NOINIT_ATTR uint64_t gWakeGroup;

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

void signalbox_wakeOnPins(xsMachine *the)
{
	uint8_t *pins;
	xsUnsignedValue count;

	xsmcGetBufferReadable(xsArg(0), (void **)&pins, &count);
	gWakeGroup = 0;
	while (count--)
		gWakeGroup |= 1ULL << pins[count];
	// The mode for low has another name on each processor, and is 0 on all.
	esp_sleep_enable_ext1_wakeup_io(gWakeGroup, xsmcTest(xsArg(1)) ? ESP_EXT1_WAKEUP_ANY_HIGH : 0);
}

void signalbox_pullUpInSleep(xsMachine *the)
{
	int pin = xsmcToInteger(xsArg(0));

	esp_sleep_pd_config(ESP_PD_DOMAIN_RTC_PERIPH, ESP_PD_OPTION_ON);
	rtc_gpio_pulldown_dis(pin);
	rtc_gpio_pullup_en(pin);
}

void signalbox_wokeByPin(xsMachine *the)
{
	int pin = xsmcToInteger(xsArg(0));
	uint32_t causes = esp_sleep_get_wakeup_causes();
	uint64_t bit = 1ULL << pin;
	int byGroup = (causes & (1 << ESP_SLEEP_WAKEUP_EXT1)) && (gWakeGroup == bit || (esp_sleep_get_ext1_wakeup_status() & bit));

	xsmcSetBoolean(xsResult, byGroup || ((causes & (1 << ESP_SLEEP_WAKEUP_EXT0)) && gWakePin == pin));
}

void signalbox_deepSleep(xsMachine *the)
{
	int wakePin = xsmcToInteger(xsArg(1));

	esp_sleep_enable_timer_wakeup((uint64_t)(xsmcToNumber(xsArg(0)) * 1000));
	gWakePin = wakePin;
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

void signalbox_bootSpareFirmware(xsMachine *the)
{
	xsmcSetBoolean(xsResult, ESP_OK == esp_ota_set_boot_partition(esp_ota_get_next_update_partition(NULL)));
}

static esp_ota_img_states_t stateOf(const esp_partition_t *slot)
{
	esp_ota_img_states_t state;

	return (slot && ESP_OK == esp_ota_get_state_partition(slot, &state)) ? state : ESP_OTA_IMG_UNDEFINED;
}

void signalbox_firmwareState(xsMachine *the)
{
	esp_ota_img_states_t other = stateOf(esp_ota_get_next_update_partition(NULL));

	if (ESP_OTA_IMG_PENDING_VERIFY == stateOf(esp_ota_get_running_partition()))
		xsmcSetString(xsResult, "trial");
	else if (ESP_OTA_IMG_ABORTED == other || ESP_OTA_IMG_INVALID == other)
		xsmcSetString(xsResult, "rolled-back");
	else
		xsmcSetString(xsResult, "settled");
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
