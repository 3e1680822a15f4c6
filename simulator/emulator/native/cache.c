// Spares the emulator the work that it does on the flash's cache at each use of the flash. What the
// firmware sees is the same, a fault for using the cache while it is off included.

#define _GNU_SOURCE
#include <dlfcn.h>
#include <string.h>

#include "bridge.h"

// After each use of the flash the library drops all the code that it has translated. These two
// functions let it do so only when a page of the cache has really changed.
enum { CACHE_PAGE_BYTES = 0x10000 };
static bool cacheHasChanged;

int blk_pread(void *flash, int64_t offset, int64_t length, void *bytes, int flags)
{
	static int (*read)(void *, int64_t, int64_t, void *, int);
	static uint8_t before[CACHE_PAGE_BYTES];

	if (!read)
		read = dlsym(RTLD_NEXT, __func__);
	if (length != CACHE_PAGE_BYTES)
		return read(flash, offset, length, bytes, flags);
	memcpy(before, bytes, length);
	int result = read(flash, offset, length, bytes, flags);
	cacheHasChanged |= memcmp(before, bytes, length) != 0;
	return result;
}

void memory_region_flush_rom_device(MemoryRegion *region, uint64_t offset, uint64_t size)
{
	static void (*dropCode)(MemoryRegion *, uint64_t, uint64_t);

	if (!dropCode)
		dropCode = dlsym(RTLD_NEXT, __func__);
	if (cacheHasChanged)
		dropCode(region, offset, size);
	cacheHasChanged = false;
}

// To switch a cache off, the library maps all memory anew. Here that is put off until a processor
// reaches for the cache or changes its pages, and most often it is on again before either.
enum { CACHE_REGIONS = 4 };
enum { DATA_START = 0x3f400000, DATA_END = 0x3f800000, CODE_START = 0x400c2000, CODE_END = 0x40400000 };
// In DPORT, the tables of both processors' pages.
enum { PAGE_TABLES = 0x10000, PAGE_TABLES_BYTES = 0x4000 };

static struct {
	const char *name;
	bool isOn;
	// Set while it is off, and is still mapped.
	MemoryRegion *putOff;
} regions[CACHE_REGIONS] = {{"cpu0-drom0"}, {"cpu0-iram0"}, {"cpu1-drom0"}, {"cpu1-iram0"}};
static void (*setMapped)(MemoryRegion *, bool);

void memory_region_set_enabled(MemoryRegion *region, bool isOn)
{
	int index = 0;

	if (!setMapped)
		setMapped = dlsym(RTLD_NEXT, __func__);
	while (index < CACHE_REGIONS && strcmp(regions[index].name, memory_region_name(region)) != 0)
		index++;
	if (index == CACHE_REGIONS) {
		setMapped(region, isOn);
		return;
	}
	if (isOn) {
		regions[index].putOff = NULL;
		setMapped(region, true);
	} else if (regions[index].isOn) {
		regions[index].putOff = region;
		// So that its processor has to look the next address up.
		tlb_flush(qemu_get_cpu(index / 2));
	}
	regions[index].isOn = isOn;
}

static void unmapPutOff(int index)
{
	if (!regions[index].putOff)
		return;
	bool wasLocked = qemu_mutex_iothread_locked();
	if (!wasLocked)
		qemu_mutex_lock_iothread_impl(__FILE__, __LINE__);
	setMapped(regions[index].putOff, false);
	regions[index].putOff = NULL;
	if (!wasLocked)
		qemu_mutex_unlock_iothread();
}

bool xtensa_cpu_tlb_fill(void *cpu, uint64_t address, int size, int access, int mode, bool isProbe, uintptr_t caller)
{
	static bool (*lookUp)(void *, uint64_t, int, int, int, bool, uintptr_t);
	int dataRegion = cpu == qemu_get_cpu(0) ? 0 : 2;

	if (!lookUp)
		lookUp = dlsym(RTLD_NEXT, __func__);
	if (address >= DATA_START && address < DATA_END)
		unmapPutOff(dataRegion);
	if (address >= CODE_START && address < CODE_END)
		unmapPutOff(dataRegion + 1);
	return lookUp(cpu, address, size, access, mode, isProbe, caller);
}

// The library reads changed pages when it maps the cache again.
static void writePageTable(Overlay *overlay, uint32_t offset, uint32_t value)
{
	for (int index = 0; index < CACHE_REGIONS; index++)
		unmapPutOff(index);
	writeBelow(overlay, offset, value);
}

void addCacheWatch(void)
{
	static Overlay tables = {"/machine/soc/dport", PAGE_TABLES, PAGE_TABLES_BYTES, NULL, writePageTable};
	addOverlay(&tables);
}
