// Runs the emulator in step with the simulator, which is at the other end of descriptor 3.

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "bridge.h"

typedef struct {
	uint8_t kind;
	uint8_t unit;
	uint16_t length;
	uint32_t value;
	// Milliseconds. In an event it is the time now, and in ORDER_CONTINUE that of the next tick.
	double time;
} Header;

enum { LINK_DESCRIPTOR = 3, WANTS_ANSWER = 0x80 };
// The emulator numbers the pins of its map from 1.
enum { FIRST_MAPPED_PIN = 1 };
// The emulator knows the middle of the band that is in use, which at 40 MHz is two channels off.
enum { WIDE_CHANNEL_OFFSET = 2 };

static FILE *toSimulator, *fromSimulator;
static QemuTimer tick;
static int64_t nextTick = -1;

static void send(uint8_t kind, uint8_t unit, uint32_t value, const void *bytes, uint16_t length)
{
	Header header = {kind, unit, length, value, qemu_clock_get_ns(VIRTUAL_CLOCK) / 1e6};
	fwrite(&header, sizeof(header), 1, toSimulator);
	if (length > 0)
		fwrite(bytes, length, 1, toSimulator);
}

static void receive(void *bytes, size_t length)
{
	if (length > 0 && fread(bytes, length, 1, fromSimulator) != 1)
		_exit(0);
}

static void obey(const Header *order, const uint8_t *bytes)
{
	switch ((Order)order->kind) {
	case ORDER_SET_PIN:
		qemu_picsimlab_set_pin(FIRST_MAPPED_PIN + order->unit, order->value);
		break;
	case ORDER_SET_ANALOG:
		qemu_picsimlab_set_apin(order->unit, order->value);
		break;
	case ORDER_UART_BYTES:
		qemu_picsimlab_uart_receive(order->unit, bytes, order->length);
		break;
	case ORDER_WIFI_FRAME:
		if (abs(order->unit - esp32_wifi_channel) <= WIDE_CHANNEL_OFFSET)
			receiveFrame(bytes, order->length, (int32_t)order->value);
		break;
	case ORDER_WIFI_SENT:
		Esp32_WLAN_frame_delivered(wifiController());
		break;
	case ORDER_SLEEP:
		stopProcessors();
		break;
	case ORDER_WAKE:
		wakeProcessors(order->value);
		break;
	case ORDER_PAUSE:
		pauseProcessors();
		break;
	case ORDER_RESUME:
		resumeProcessors(order->value);
		break;
	case ORDER_SAMPLE:
		sample(order->value);
		break;
	case ORDER_RUN_ALONE:
		runAlone(order->value);
		break;
	case ORDER_JAM_SPI:
		jamSpi(order->value);
		break;
	case ORDER_POWER_OFF:
		// What the flash chip has taken must reach its file.
		bdrv_drain_all();
		_exit(0);
	case ORDER_CONTINUE:
		break;
	}
}

void tell(Event event, uint8_t unit, uint32_t value)
{
	send(event, unit, value, NULL, 0);
}

void tellBytes(Event event, uint8_t unit, uint32_t value, const void *bytes, uint16_t length)
{
	send(event, unit, value, bytes, length);
}

uint32_t ask(Event event, uint8_t unit, uint32_t value, const void *bytes, uint16_t length)
{
	static uint8_t payload[UINT16_MAX];
	Header order;

	send(event | WANTS_ANSWER, unit, value, bytes, length);
	fflush(toSimulator);
	do {
		receive(&order, sizeof(order));
		receive(payload, order.length);
		obey(&order, payload);
	} while (order.kind != ORDER_CONTINUE);

	// Safely past the time that was asked for. Rounded short of it, the tick would repeat for ever.
	int64_t wanted = (int64_t)(order.time * 1e6) + 2;
	if (nextTick < 0 || wanted < nextTick) {
		nextTick = wanted;
		timer_mod_ns(&tick, wanted);
	}
	return order.value;
}

static void onTick(void *context)
{
	nextTick = -1;
	ask(EVENT_TICK, 0, 0, NULL, 0);
}

static void onReset(void *context)
{
	// ESP-IDF resets the Wi-Fi controller with the processors, through a register that the emulator
	// lacks. Without that, frames would go on being written into the new program's memory.
	resetWiFi();
	jamSpi(false);
	tell(EVENT_RESET, 0, 0);
}

int main(int argc, char **argv)
{
	toSimulator = fdopen(LINK_DESCRIPTOR, "w");
	fromSimulator = fdopen(LINK_DESCRIPTOR, "r");
	connectBuses();
	qemu_init(argc, argv);

	addMissingRegisters();
	addBusTiming();
	addFlashChip();
	addCacheWatch();
	addWiFiChain();
	addSleepController();
	addCycleKeeping();
	addSampler();
	qemu_register_reset(onReset, NULL);
	timer_init_full(&tick, NULL, VIRTUAL_CLOCK, 1, 0, onTick, NULL);
	onTick(NULL);
	return qemu_main_loop();
}
