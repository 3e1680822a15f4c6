// Lays registers of our own over the emulator's. Addresses are from the ESP32's reference manual.

#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

#include "bridge.h"

uint32_t readProcessorRegister(void *cpu, int gdbNumber)
{
	static ByteArray *value;

	// The library has loaded GLib, which spares the bridge a link to it.
	if (!value)
		value = ((ByteArray *(*)(void))dlsym(RTLD_DEFAULT, "g_byte_array_new"))();
	value->length = 0;
	if (xtensa_cpu_gdb_read_register(cpu, value, gdbNumber) != sizeof(uint32_t)) {
		fprintf(stderr, "the emulator's processor has no register %d\n", gdbNumber);
		exit(1);
	}
	return *(uint32_t *)value->bytes;
}

uint32_t readBelow(Overlay *overlay, uint32_t offset)
{
	uint64_t value = 0;
	memory_region_dispatch_read(overlay->below, offset, &value, ACCESS_32_BITS, 0);
	return value;
}

void writeBelow(Overlay *overlay, uint32_t offset, uint32_t value)
{
	memory_region_dispatch_write(overlay->below, offset, value, ACCESS_32_BITS, 0);
}

static uint64_t onRead(void *context, uint64_t offset, unsigned size)
{
	Overlay *overlay = context;
	return (overlay->read ? overlay->read : readBelow)(overlay, overlay->offset + offset);
}

static void onWrite(void *context, uint64_t offset, uint64_t value, unsigned size)
{
	Overlay *overlay = context;
	(overlay->write ? overlay->write : writeBelow)(overlay, overlay->offset + offset, value);
}

void addOverlay(Overlay *overlay)
{
	static const RegionAccess access = {onRead, onWrite, {0}};

	overlay->below = get_system_memory();
	if (overlay->device) {
		void *device = object_resolve_path(overlay->device, NULL);
		if (!device) {
			fprintf(stderr, "the emulator has no device %s\n", overlay->device);
			exit(1);
		}
		overlay->below = sysbus_mmio_get_region(device, 0);
	}
	memory_region_init_io(&overlay->region, NULL, &access, overlay, "overlay", overlay->size);
	memory_region_add_subregion_overlap(overlay->below, overlay->offset, &overlay->region, 1);
}

static uint32_t wifiClocks = 0xfffce030;

static uint32_t readWifiClocks(Overlay *overlay, uint32_t offset)
{
	return wifiClocks;
}

static void writeWifiClocks(Overlay *overlay, uint32_t offset, uint32_t value)
{
	wifiClocks = value;
}

static uint32_t readMicroseconds(Overlay *overlay, uint32_t offset)
{
	return qemu_clock_get_ns(VIRTUAL_CLOCK) / 1000;
}

static uint32_t readBeaconClock(Overlay *overlay, uint32_t offset)
{
	int64_t microseconds = qemu_clock_get_ns(VIRTUAL_CLOCK) / 1000;
	return offset == overlay->offset ? microseconds : microseconds >> 32;
}

static uint32_t fuseCommand;

// The ROM checks that a command is seen under way once.
static uint32_t readFuseCommand(Overlay *overlay, uint32_t offset)
{
	uint32_t command = fuseCommand;
	fuseCommand = 0;
	return command;
}

static void writeFuseCommand(Overlay *overlay, uint32_t offset, uint32_t value)
{
	fuseCommand = value;
	writeBelow(overlay, offset, value);
}

// ADC_VREF as a factory burns it for 1,100 mV. Without it, ESP-IDF does not calibrate readings.
static uint32_t readReferenceFuses(Overlay *overlay, uint32_t offset)
{
	return readBelow(overlay, offset) | 0x10 << 8;
}

void addMissingRegisters(void)
{
	static Overlay overlays[] = {
		// DPORT_WIFI_CLK_EN_REG, which ESP-IDF reads back before it starts the radio.
		{"/machine/soc/dport", 0xcc, 4, readWifiClocks, writeWifiClocks},
		// The Wi-Fi controller's own clock.
		{"/machine/soc/wifi", 0xc00, 4, readMicroseconds, NULL},
		// The access point's clock, in two halves. The driver waits on it before each beacon.
		{NULL, 0x3ff75054, 8, readBeaconClock, NULL},
		// EFUSE_BLK0_RDATA4_REG.
		{"/machine/soc/efuse", 0x10, 4, readReferenceFuses, NULL},
		// EFUSE_CMD_REG. The emulator takes 100 ms over a read, and the chip microseconds.
		{"/machine/soc/efuse", 0x104, 4, readFuseCommand, writeFuseCommand},
	};
	for (size_t i = 0; i < sizeof(overlays) / sizeof(*overlays); i++)
		addOverlay(&overlays[i]);
}
