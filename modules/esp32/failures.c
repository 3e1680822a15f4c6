// The watchdog, and what is known of the last reset. See processor.ts for the contract.

#include "xsmc.h"
#include "xsHost.h"
#include "mc.xs.h"

#include "esp_attr.h"
#include "esp_system.h"
#include "esp_task_wdt.h"

// RTC memory holds anything after a power cut.
#define kNoteIsValid 0x5b0a5b0a

static RTC_NOINIT_ATTR uint32_t gNoteMark;
static RTC_NOINIT_ATTR char gNote[100];

// XS calls the global `abort` with a reason and an exception. Memory may be full, so none is taken.
static void onAbort(xsMachine *the)
{
	c_memset(gNote, 0, sizeof(gNote));
	strlcpy(gNote, xsmcToString(xsArg(0)), sizeof(gNote));
	gNoteMark = kNoteIsValid;

	xsResult = xsArg(1);
	if (xsReferenceType == xsmcTypeOf(xsResult))
		xsmcGet(xsResult, xsArg(1), xsID_message);
	if (xsStringType == xsmcTypeOf(xsResult)) {
		strlcat(gNote, ": ", sizeof(gNote));
		strlcat(gNote, xsmcToString(xsResult), sizeof(gNote));
	}
	// A note that was cut short must not end within a character.
	if (gNote[sizeof(gNote) - 2]) {
		for (int last = sizeof(gNote) - 2; gNote[last] & 0x80; last--)
			gNote[last] = 0;
	}
#ifdef mxDebug
	// XS goes on to show the exception in xsbug, but has cleared it before this call.
	xsException = xsArg(1);
#else
	esp_restart();
#endif
}

void signalbox_watchForFailures(xsMachine *the)
{
#if CONFIG_ESP_TASK_WDT_EN
	// The SDK feeds it after each turn, and once a second while idle.
	esp_task_wdt_config_t config = {.timeout_ms = xsmcToInteger(xsArg(0)), .trigger_panic = true};
	esp_task_wdt_init(&config);
	esp_task_wdt_add(NULL);
#endif
	xsResult = xsNewHostFunction(onAbort, 2);
	xsmcSet(xsGlobal, xsID_abort, xsResult);
}

void signalbox_resetReason(xsMachine *the)
{
	const char *reason = "power";

	switch (esp_reset_reason()) {
	case ESP_RST_SW:
		reason = "software";
		break;
	case ESP_RST_DEEPSLEEP:
		reason = "sleep";
		break;
	case ESP_RST_PANIC:
	case ESP_RST_CPU_LOCKUP:
		reason = "panic";
		break;
	case ESP_RST_INT_WDT:
	case ESP_RST_TASK_WDT:
	case ESP_RST_WDT:
		reason = "watchdog";
		break;
	case ESP_RST_BROWNOUT:
	case ESP_RST_PWR_GLITCH:
		reason = "brownout";
		break;
	default:
		break;
	}
	xsmcSetStringX(xsResult, (char *)reason);
}

void signalbox_takeAbortNote(xsMachine *the)
{
	xsmcSetArrayBuffer(xsResult, gNote, kNoteIsValid == gNoteMark ? strnlen(gNote, sizeof(gNote)) : 0);
	gNoteMark = 0;
}
