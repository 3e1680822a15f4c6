// Keeps each processor's count of cycles as the chip does: it never jumps when the clock changes, and
// it stands still in light sleep. The emulator works it out from the time and the present frequency.

#define _GNU_SOURCE
#include <dlfcn.h>
#include <stddef.h>

#include "bridge.h"

enum { PROCESSORS = 2, TICK_INTERRUPT = 1 << 6 };
// The registers, as GDB numbers them.
enum { INTERRUPT = 138, CCOUNT = 145, CCOMPARE0 = 150 };
// RTC_CNTL_CLK_CONF_REG, and its choice of the processors' clock.
enum { CLOCK_CONFIGURATION = 0x70, CLOCK_SOURCE = 3 << 27 };

// Where a processor's registers lie in the emulator's record of it.
static ptrdiff_t registersOffset;

// The emulator calls this for the second processor during each start, which shows that offset.
void xtensa_runstall(void *registers, bool isStalled)
{
	static void (*stall)(void *, bool);

	if (!stall) {
		stall = dlsym(RTLD_NEXT, __func__);
		ptrdiff_t fromFirst = (char *)registers - (char *)qemu_get_cpu(0);
		ptrdiff_t fromSecond = (char *)registers - (char *)qemu_get_cpu(1);
		registersOffset = fromSecond >= 0 ? fromSecond : fromFirst;
	}
	stall(registers, isStalled);
}

static void *registersOf(int processor)
{
	return (char *)qemu_get_cpu(processor) + registersOffset;
}

// Setting the count forgets a tick that is due, so this gives a count from just before such a tick.
static uint32_t readCycles(int processor)
{
	void *cpu = qemu_get_cpu(processor);

	helper_update_ccount(registersOf(processor));
	if (readProcessorRegister(cpu, INTERRUPT) & TICK_INTERRUPT)
		return readProcessorRegister(cpu, CCOMPARE0) - 1;
	return readProcessorRegister(cpu, CCOUNT);
}

static uint32_t kept[PROCESSORS];

void keepCycles(void)
{
	for (int processor = 0; registersOffset && processor < PROCESSORS; processor++)
		kept[processor] = readCycles(processor);
}

void restoreCycles(void)
{
	for (int processor = 0; registersOffset && processor < PROCESSORS; processor++)
		helper_wsr_ccount(registersOf(processor), kept[processor]);
}

static void writeClockConfiguration(Overlay *overlay, uint32_t offset, uint32_t value)
{
	bool changesClock = (readBelow(overlay, offset) ^ value) & CLOCK_SOURCE;

	if (changesClock)
		keepCycles();
	writeBelow(overlay, offset, value);
	if (changesClock)
		restoreCycles();
}

void addCycleKeeping(void)
{
	static Overlay clock = {"/machine/soc/rtc_cntl", CLOCK_CONFIGURATION, 4, NULL, writeClockConfiguration};
	addOverlay(&clock);
}
