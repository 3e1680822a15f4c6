// The emulator's Wi-Fi controller is kept, but its air is the simulator's. These two functions take
// the place of the library's own, whose air holds either a router or a phone, and no passwords.

#include "bridge.h"

static void *controller;

void Esp32_WLAN_setup_ap(void *device, void *state)
{
	controller = state;
}

void Esp32_WLAN_handle_frame(void *state, const WiFiFrame *frame)
{
	ask(EVENT_WIFI_FRAME, esp32_wifi_channel, 0, frame->bytes, frame->length);
}

void *wifiController(void)
{
	return controller;
}

// The controller fills a chain of buffers. The emulator would stay deaf for good once it had reached
// the chain's end, where the chip goes on as soon as the driver has added to it.
enum { RELOAD = 0x84, FIRST_BUFFER = 0x88, NEXT_BUFFER = 0x8c, LAST_BUFFER = 0x90 };
enum { LINK_IN_BUFFER = 8, START_OF_RAM = 0x3ff00000 };

static uint32_t nextBuffer, lastBuffer;

static uint32_t bufferAfter(uint32_t buffer)
{
	uint32_t next;
	cpu_physical_memory_rw(buffer + LINK_IN_BUFFER, &next, sizeof(next), false);
	return next;
}

static uint32_t readChain(Overlay *overlay, uint32_t offset)
{
	if (offset == NEXT_BUFFER)
		return START_OF_RAM | nextBuffer;
	return offset == LAST_BUFFER ? lastBuffer : readBelow(overlay, offset);
}

static void writeChain(Overlay *overlay, uint32_t offset, uint32_t value)
{
	if (offset == FIRST_BUFFER)
		nextBuffer = value;
	else if (offset == RELOAD && (value & 1) && !nextBuffer && lastBuffer)
		nextBuffer = bufferAfter(lastBuffer);
	writeBelow(overlay, FIRST_BUFFER, nextBuffer);
}

void addWiFiChain(void)
{
	static Overlay chain = {"/machine/soc/wifi", RELOAD, 16, readChain, writeChain};
	addOverlay(&chain);
}

// A frame that finds no buffer is lost.
void receiveFrame(const uint8_t *bytes, int length, int signal)
{
	if (!nextBuffer)
		return;
	lastBuffer = nextBuffer;
	nextBuffer = bufferAfter(lastBuffer);
	Esp32_sendFrame(controller, bytes, length, signal);
}

void resetWiFi(void)
{
	device_cold_reset(controller);
	nextBuffer = lastBuffer = 0;
}
