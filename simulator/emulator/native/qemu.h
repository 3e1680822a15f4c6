// What the bridge uses of PICSimLab's QEMU 8.1, which is a library without headers.

#pragma once

#include <stdbool.h>
#include <stdint.h>

// Room for QEMU's own structures, whose fields the bridge never reads.
typedef struct { uint64_t room[32]; } QemuTimer;
typedef struct { uint64_t room[128]; } MemoryRegion;

typedef struct {
	uint64_t (*read)(void *context, uint64_t offset, unsigned size);
	void (*write)(void *context, uint64_t offset, uint64_t value, unsigned size);
	uint64_t defaults[16];
} RegionAccess;

typedef struct {
	void (*onPinLevel)(int pin, int level);
	void (*onPinDirection)(int pin, int direction);
	int (*onI2c)(uint8_t bus, uint8_t address, uint16_t event);
	uint8_t (*onSpi)(uint8_t bus, uint16_t event);
	void (*onUartByte)(uint8_t port, uint8_t byte);
	const short *pinMap;
	void (*onRmt)(uint8_t channel, uint32_t configuration, uint32_t value);
} BusCallbacks;

// GLib's GByteArray.
typedef struct {
	uint8_t *bytes;
	unsigned length;
} ByteArray;

enum { VIRTUAL_CLOCK = 1 };
enum { ACCESS_32_BITS = 2 };
enum { INPUT_ROUTES = 1, OUTPUT_ROUTES = 2, UART1_BAUD = 8 };

void qemu_init(int argc, char **argv);
int qemu_main_loop(void);
void qemu_register_reset(void (*onReset)(void *), void *context);
void bdrv_drain_all(void);
bool qemu_mutex_iothread_locked(void);
void qemu_mutex_lock_iothread_impl(const char *file, int line);
void qemu_mutex_unlock_iothread(void);

int64_t icount_get_raw(void);
int64_t qemu_clock_get_ns(int clock);
void timer_init_full(QemuTimer *timer, void *group, int clock, int scale, int attributes,
	void (*onTime)(void *), void *context);
void timer_mod_ns(QemuTimer *timer, int64_t time);

void *object_resolve_path(const char *path, bool *ambiguous);
extern __thread void *current_cpu;
void *qemu_get_cpu(int index);
void cpu_reset_interrupt(void *cpu, int mask);
int xtensa_cpu_gdb_read_register(void *cpu, ByteArray *value, int number);
void helper_update_ccount(void *registers);
void helper_wsr_ccount(void *registers, uint32_t count);
void tlb_flush(void *cpu);
void device_cold_reset(void *device);
MemoryRegion *sysbus_mmio_get_region(void *device, int index);
MemoryRegion *get_system_memory(void);
const char *memory_region_name(const MemoryRegion *region);
void cpu_physical_memory_rw(uint64_t address, void *bytes, uint64_t length, bool isWrite);
void memory_region_init_io(MemoryRegion *region, void *owner, const RegionAccess *access,
	void *context, const char *name, uint64_t size);
void memory_region_add_subregion_overlap(MemoryRegion *parent, uint64_t offset,
	MemoryRegion *region, int priority);
int memory_region_dispatch_read(MemoryRegion *region, uint64_t offset, uint64_t *value, int size,
	uint32_t attributes);
int memory_region_dispatch_write(MemoryRegion *region, uint64_t offset, uint64_t value, int size,
	uint32_t attributes);

void qemu_picsimlab_register_callbacks(const BusCallbacks *callbacks);
void qemu_picsimlab_set_pin(int pin, int level);
void qemu_picsimlab_set_apin(int channel, int value);
void qemu_picsimlab_uart_receive(int port, const uint8_t *bytes, int length);
uint32_t *qemu_picsimlab_get_internals(int what);

// The Wi-Fi controller's side that faces the air.
typedef struct __attribute__((packed)) {
	uint8_t bytes[2340];
	uint32_t length;
} WiFiFrame;

extern int esp32_wifi_channel;
void Esp32_sendFrame(void *controller, const uint8_t *frame, int length, int signal);
void Esp32_WLAN_frame_delivered(void *controller);
