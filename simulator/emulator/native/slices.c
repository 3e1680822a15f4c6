// The emulator runs its two processors by turns. Their slices are kept short here, since one that waits
// for the other, as at each use of the flash, spins until its slice ends. For a profile, each slice is
// put down to the place and the task in which it ends.

#define _GNU_SOURCE
#include <dlfcn.h>
#include <stddef.h>

#include "bridge.h"

// A prime, so that it keeps step with no loop.
enum { SLICE_INSTRUCTIONS = 997 };
// In FreeRTOS's record of a task, and among the registers as GDB numbers them.
enum { TASK_NAME = 52, PROGRAM_COUNTER = 0 };
enum { START_OF_DATA_RAM = 0x3ffae000, END_OF_DATA_RAM = 0x40000000 };
// TIMG_WDTFEED_REG of the task watchdog, which the SDK feeds between the turns of its event loop.
enum { WATCHDOG_FEED = 0x60 };

typedef struct {
	uint32_t address;
	char task[8];
} Sample;

// Of FreeRTOS's list of each processor's running task. It is 0 while nothing is sampled.
static uint32_t runningTasksAddress;

void sample(uint32_t address)
{
	runningTasksAddress = address;
}

void icount_prepare_for_run(void *cpu, int64_t budget)
{
	static void (*prepare)(void *, int64_t);

	if (!prepare)
		prepare = dlsym(RTLD_NEXT, __func__);
	prepare(cpu, budget > SLICE_INSTRUCTIONS ? SLICE_INSTRUCTIONS : budget);
}

static void tellSample(void *cpu, uint32_t instructions)
{
	int processor = cpu == qemu_get_cpu(1);
	Sample sample = {readProcessorRegister(cpu, PROGRAM_COUNTER), {0}};
	uint32_t task;

	cpu_physical_memory_rw(runningTasksAddress + processor * sizeof(task), &task, sizeof(task), false);
	// Before the scheduler runs, this is whatever the boot loader has left there.
	if (task >= START_OF_DATA_RAM && task < END_OF_DATA_RAM)
		cpu_physical_memory_rw(task + TASK_NAME, sample.task, sizeof(sample.task), false);
	tellBytes(EVENT_SAMPLE, processor, instructions, &sample, sizeof(sample));
}

void icount_process_data(void *cpu)
{
	static void (*account)(void *);
	static int64_t counted;

	if (!account)
		account = dlsym(RTLD_NEXT, __func__);
	account(cpu);
	int64_t total = icount_get_raw();
	if (runningTasksAddress && total > counted)
		tellSample(cpu, total - counted);
	counted = total;
}

static void writeFeed(Overlay *overlay, uint32_t offset, uint32_t value)
{
	writeBelow(overlay, offset, value);
	if (runningTasksAddress)
		tell(EVENT_TURN, 0, 0);
}

void addSampler(void)
{
	static Overlay feed = {"/machine/soc/timg0", WATCHDOG_FEED, 4, NULL, writeFeed};
	addOverlay(&feed);
}
