#pragma once

#include "qemu.h"

// The messages between the emulator and the simulator. ../link.ts has the same two lists.
typedef enum {
	EVENT_TICK, EVENT_RESET, EVENT_PIN_LEVEL, EVENT_PIN_READ, EVENT_INPUT_ROUTE, EVENT_OUTPUT_ROUTE,
	EVENT_SPI_BYTE, EVENT_I2C_START, EVENT_I2C_WRITE, EVENT_I2C_READ, EVENT_I2C_STOP,
	EVENT_CONSOLE_BYTE, EVENT_WIFI_FRAME, EVENT_RTC_WRITE, EVENT_PAD_WRITE, EVENT_PORT_BYTE,
	EVENT_PORT_LINE, EVENT_SAMPLE, EVENT_TURN,
} Event;

typedef enum {
	ORDER_CONTINUE, ORDER_SET_PIN, ORDER_SET_ANALOG, ORDER_UART_BYTES, ORDER_WIFI_FRAME,
	ORDER_WIFI_SENT, ORDER_SLEEP, ORDER_WAKE, ORDER_RUN_ALONE,
	ORDER_JAM_SPI, ORDER_POWER_OFF, ORDER_PAUSE, ORDER_RESUME, ORDER_SAMPLE,
} Order;

// bridge.c. `ask` stops the processor until the simulator has answered, and `tell` does not.
uint32_t ask(Event event, uint8_t unit, uint32_t value, const void *bytes, uint16_t length);
void tell(Event event, uint8_t unit, uint32_t value);
void tellBytes(Event event, uint8_t unit, uint32_t value, const void *bytes, uint16_t length);

// registers.c
typedef struct Overlay Overlay;
struct Overlay {
	// The emulator's device that the overlay lies on, or NULL for an address that none serves.
	const char *device;
	uint32_t offset;
	uint32_t size;
	// Either may be NULL, which passes the access on to the device.
	uint32_t (*read)(Overlay *overlay, uint32_t offset);
	void (*write)(Overlay *overlay, uint32_t offset, uint32_t value);
	MemoryRegion *below;
	MemoryRegion region;
};

void addOverlay(Overlay *overlay);
uint32_t readBelow(Overlay *overlay, uint32_t offset);
void writeBelow(Overlay *overlay, uint32_t offset, uint32_t value);
void addMissingRegisters(void);
uint32_t readProcessorRegister(void *cpu, int gdbNumber);

// buses.c
void connectBuses(void);
void addBusTiming(void);
void jamSpi(bool jammed);

// cache.c
void addCacheWatch(void);

// cycles.c
void addCycleKeeping(void);
void keepCycles(void);
void restoreCycles(void);

// flash.c
void addFlashChip(void);

// slices.c
void addSampler(void);
void sample(uint32_t runningTasksAddress);

// sleep.c
void addSleepController(void);
void stopProcessors(void);
void pauseProcessors(void);
void resumeProcessors(uint32_t cause);
void runAlone(bool alone);
void wakeProcessors(uint32_t cause);

// wifi.c
void *wifiController(void);
void addWiFiChain(void);
void receiveFrame(const uint8_t *bytes, int length, int signal);
void resetWiFi(void);
