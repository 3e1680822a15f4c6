// Deep and light sleep, which the emulator lacks. ../rtc.ts decides when they begin and end.

#include <stddef.h>

#include "bridge.h"

// The RTC controller's registers, and the RTC pads' behind them (reference manual, 31.4 and 4.13).
enum {
	RTC_BASE = 0x3ff48000, OPTIONS = 0x00, SLEEP_TIMER = 0x04, COUNTER = 0x10, STATE = 0x18,
	RESET_STATE = 0x34, WAKE_STATE = 0x38, EVENTS = 0x40, WAKE_LEVEL = 0x60, POWER = 0x84, STALL = 0xac,
	WAKE_GROUP = 0xcc, WAKE_GROUP_STATUS = 0xd0,
	CHECKSUM_STATE = 0x100, PADS = 0x400, END = 0x500,
};
enum { STALL_BOTH_LOW = 0x0a, SYSTEM_RESET = 1u << 31, CHECKSUM_DONE = 1u << 31 };
enum { STALL_BOTH_HIGH = 0x21u << 26 | 0x21 << 20 };
// Its bits in either of the two registers.
enum { SECOND_PROCESSOR = 0x3f << 20 | 0x03, BOTH_PROCESSORS = -1 };
enum { REQUEST_TO_HALT = 0x20 };
enum { HAS_WOKEN = 1 };
enum { WAKE_CAUSES = 0x7ff, GROUP_STATUS_SHIFT = 11 };
enum { RESET_CAUSES = 0xfff, SOFTWARE_RESET = 3, DEEP_SLEEP_RESET = 5 };
// In a timer group.
enum { WATCHDOG_CONFIGURATION = 0x48, WATCHDOG_LOCK = 0x64, WATCHDOG_KEY = 0x50d83aa1 };

static uint32_t registers[END / 4];
// Of the last sleep, which may have been a light one.
static uint32_t wakeCause;
static bool hasSleptDeeply;
static const char *const timerGroups[] = {"/machine/soc/timg0", "/machine/soc/timg1"};

static uint32_t readKept(Overlay *overlay, uint32_t offset)
{
	uint32_t value = registers[offset / 4];

	if (offset == WAKE_GROUP_STATUS)
		return wakeCause >> GROUP_STATUS_SHIFT;
	return offset == WAKE_STATE ? (value & ~WAKE_CAUSES) | (wakeCause & WAKE_CAUSES) : value;
}

static void writeKept(Overlay *overlay, uint32_t offset, uint32_t value)
{
	registers[offset / 4] = value;
	// The sleep's end is a time on the controller's own counter.
	uint32_t counter[] = {readBelow(overlay, COUNTER), readBelow(overlay, COUNTER + 4)};
	ask(EVENT_RTC_WRITE, offset / 4, value, counter, sizeof(counter));
}

static uint32_t readPad(Overlay *overlay, uint32_t address)
{
	return registers[(address - RTC_BASE) / 4];
}

static void writePad(Overlay *overlay, uint32_t address, uint32_t value)
{
	registers[(address - RTC_BASE) / 4] = value;
	ask(EVENT_PAD_WRITE, (address - RTC_BASE - PADS) / 4, value, NULL, 0);
}

static uint32_t readResetState(Overlay *overlay, uint32_t offset)
{
	uint32_t value = readBelow(overlay, offset);
	if (!hasSleptDeeply || (value & 0x3f) != SOFTWARE_RESET)
		return value;
	return (value & ~RESET_CAUSES) | DEEP_SLEEP_RESET << 6 | DEEP_SLEEP_RESET;
}

// Before a sleep, the ROM waits for a checksum of the RTC's memory.
static uint32_t readChecksumState(Overlay *overlay, uint32_t address)
{
	return CHECKSUM_DONE;
}

static void ignoreWrite(Overlay *overlay, uint32_t address, uint32_t value)
{
}

// The first also serves to reach the controller's other registers.
static Overlay overlays[] = {
	{"/machine/soc/rtc_cntl", SLEEP_TIMER, 8, readKept, writeKept},
	{"/machine/soc/rtc_cntl", STATE, 4, readKept, writeKept},
	{"/machine/soc/rtc_cntl", WAKE_STATE, 4, readKept, writeKept},
	{"/machine/soc/rtc_cntl", EVENTS, 4, readKept, ignoreWrite},
	{"/machine/soc/rtc_cntl", POWER, 4, readKept, writeKept},
	{"/machine/soc/rtc_cntl", WAKE_LEVEL, 4, readKept, writeKept},
	{"/machine/soc/rtc_cntl", WAKE_GROUP, 8, readKept, writeKept},
	{"/machine/soc/rtc_cntl", RESET_STATE, 4, readResetState, NULL},
	{NULL, RTC_BASE + CHECKSUM_STATE, 4, readChecksumState, ignoreWrite},
	{NULL, RTC_BASE + PADS, END - PADS, readPad, writePad},
};

// Returns the configuration that the watchdog of this timer group had.
static uint32_t configureWatchdog(int group, uint32_t configuration)
{
	Overlay timers = {.below = sysbus_mmio_get_region(object_resolve_path(timerGroups[group], NULL), 0)};
	uint32_t lock = readBelow(&timers, WATCHDOG_LOCK);
	uint32_t former = readBelow(&timers, WATCHDOG_CONFIGURATION);

	writeBelow(&timers, WATCHDOG_LOCK, WATCHDOG_KEY);
	writeBelow(&timers, WATCHDOG_CONFIGURATION, configuration);
	writeBelow(&timers, WATCHDOG_LOCK, lock);
	return former;
}

// `which` has the bits of the processors that are to stand still. The others go on.
static void stall(uint32_t which)
{
	writeBelow(overlays, STALL, STALL_BOTH_HIGH & which);
	writeBelow(overlays, OPTIONS, STALL_BOTH_LOW & which);
}

// A stall also leaves a request to halt, which would stop a processor again wherever it then is.
static void forgetHalts(void)
{
	for (int index = 0; index < 2; index++)
		cpu_reset_interrupt(qemu_get_cpu(index), REQUEST_TO_HALT);
}

void stopProcessors(void)
{
	stall(BOTH_PROCESSORS);
	// In deep sleep the timer groups have no power, and their watchdogs do not run.
	for (int group = 0; group < 2; group++) {
		device_cold_reset(object_resolve_path(timerGroups[group], NULL));
		configureWatchdog(group, 0);
	}
}

void wakeProcessors(uint32_t cause)
{
	wakeCause = cause;
	hasSleptDeeply = true;
	registers[STATE / 4] = 0;
	writeBelow(overlays, STALL, 0);
	writeBelow(overlays, OPTIONS, SYSTEM_RESET);
}

static uint32_t pausedWatchdogs[2];

// In light sleep all keeps its state, and has no clock.
void pauseProcessors(void)
{
	registers[EVENTS / 4] = 0;
	keepCycles();
	stall(BOTH_PROCESSORS);
	for (int group = 0; group < 2; group++)
		pausedWatchdogs[group] = configureWatchdog(group, 0);
}

void resumeProcessors(uint32_t cause)
{
	wakeCause = cause;
	registers[STATE / 4] = 0;
	registers[EVENTS / 4] = HAS_WOKEN;
	for (int group = 0; group < 2; group++)
		configureWatchdog(group, pausedWatchdogs[group]);
	restoreCycles();
	stall(0);
	forgetHalts();
}

// Stops the processor that is not running now, or lets it go on.
void runAlone(bool alone)
{
	uint32_t other = current_cpu == qemu_get_cpu(0) ? SECOND_PROCESSOR : ~SECOND_PROCESSOR;

	stall(alone ? other : 0);
	forgetHalts();
}

void addSleepController(void)
{
	for (size_t i = 0; i < sizeof(overlays) / sizeof(*overlays); i++)
		addOverlay(&overlays[i]);
}
