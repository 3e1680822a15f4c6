// Gives the emulator's flash chip what a board's has: quad mode, and writes that take time.

#define _GNU_SOURCE
#include <dlfcn.h>
#include <string.h>

#include "bridge.h"

// The registers of the SPI1 controller, and the bits of its command register.
enum { COMMAND = 0x00, STATUS = 0x10, LENGTHS = 0x20, OPCODE = 0x24, FIRST_DATA = 0x80 };
enum {
	DO_OPCODE = 1 << 18, DO_BLOCK_ERASE = 1 << 23, DO_SECTOR_ERASE = 1 << 24,
	DO_PROGRAM = 1 << 25, DO_READ_STATUS = 1 << 27,
};
enum { ADDRESS_LENGTH_SHIFT = 26 };

// The chip's opcodes and its typical times (W25Q64JV data sheet, 8.1 and 9.6).
enum {
	PROGRAM = 0x02, READ = 0x03, READ_STATUS = 0x05, SECTOR_ERASE = 0x20, READ_STATUS_2 = 0x35,
	BLOCK_ERASE = 0xd8, READ_DUAL = 0xbb, READ_QUAD = 0xeb,
};
enum { BUSY = 0x01, QUAD_ENABLED = 0x02 };
// The controller programs a quarter of a page at a time.
enum { PROGRAM_US = 100, SECTOR_ERASE_US = 45000, BLOCK_ERASE_US = 150000 };

static int64_t busyUntil;

static void beBusy(int64_t microseconds)
{
	busyUntil = qemu_clock_get_ns(VIRTUAL_CLOCK) + 1000 * microseconds;
}

static void readPlainly(Overlay *spi)
{
	uint32_t opcode = readBelow(spi, OPCODE);
	uint32_t lengths = readBelow(spi, LENGTHS);

	writeBelow(spi, OPCODE, (opcode & ~0xffff) | READ);
	writeBelow(spi, LENGTHS, 23u << ADDRESS_LENGTH_SHIFT);
	writeBelow(spi, COMMAND, DO_OPCODE);
	writeBelow(spi, OPCODE, opcode);
	writeBelow(spi, LENGTHS, lengths);
}

static void writeCommand(Overlay *spi, uint32_t offset, uint32_t command)
{
	int opcode = command == DO_OPCODE ? (int)(readBelow(spi, OPCODE) & 0xff) : -1;

	if (opcode == READ_QUAD || opcode == READ_DUAL)
		readPlainly(spi);
	else if (opcode == READ_STATUS_2)
		writeBelow(spi, FIRST_DATA, QUAD_ENABLED);
	else
		writeBelow(spi, offset, command);

	if (command == DO_PROGRAM || opcode == PROGRAM)
		beBusy(PROGRAM_US);
	if (command == DO_SECTOR_ERASE || opcode == SECTOR_ERASE)
		beBusy(SECTOR_ERASE_US);
	if (command == DO_BLOCK_ERASE || opcode == BLOCK_ERASE)
		beBusy(BLOCK_ERASE_US);

	if (command != DO_READ_STATUS && opcode != READ_STATUS)
		return;
	uint32_t answer = opcode == READ_STATUS ? FIRST_DATA : STATUS;
	if (qemu_clock_get_ns(VIRTUAL_CLOCK) < busyUntil)
		writeBelow(spi, answer, readBelow(spi, answer) | BUSY);
}

void addFlashChip(void)
{
	static Overlay command = {"/machine/soc/spi1", COMMAND, 4, NULL, writeCommand};
	addOverlay(&command);
}

// At every command the library searches all its devices for the one that encrypts, which would take
// most of its time. This takes the place of its search, and remembers that one.
void *object_resolve_path_type(const char *path, const char *type, bool *ambiguous)
{
	static void *(*search)(const char *, const char *, bool *);
	static void *encryption;

	if (!search)
		search = dlsym(RTLD_NEXT, __func__);
	if (strcmp(type, "misc.esp32.flash_encryption") != 0)
		return search(path, type, ambiguous);
	if (!encryption)
		encryption = search(path, type, ambiguous);
	return encryption;
}
