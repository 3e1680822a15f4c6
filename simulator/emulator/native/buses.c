// Passes GPIO, SPI, I²C and the serial ports on to the simulator.

#include <stddef.h>

#include "bridge.h"

enum { PIN_COUNT = 40 };

// How the emulator words its events.
enum { I2C_START_READ, I2C_START_WRITE, I2C_STOP = 3, I2C_BYTE_OUT = 5, I2C_BYTE_IN };
enum { NOT_A_PIN = -1, PINS_ARE_READ = -1, INPUT_ROUTED = 0x1000, OUTPUT_ROUTED = 0x2000 };
enum { SPI_SELECT_CHANGED = 1 };

static void onPinLevel(int pin, int level)
{
	ask(EVENT_PIN_LEVEL, pin - 1, level, NULL, 0);
}

// The emulator also reports reads and the GPIO matrix through this callback.
static void onPinDirection(int pin, int what)
{
	uint8_t index = what;

	if (pin != NOT_A_PIN)
		return;
	if (what == PINS_ARE_READ) {
		ask(EVENT_PIN_READ, 0, 0, NULL, 0);
	} else if ((what & ~0xff) == INPUT_ROUTED) {
		uint32_t route = qemu_picsimlab_get_internals(INPUT_ROUTES)[index];
		ask(EVENT_INPUT_ROUTE, index, route, NULL, 0);
	} else if ((what & ~0xff) == OUTPUT_ROUTED) {
		tell(EVENT_OUTPUT_ROUTE, index, qemu_picsimlab_get_internals(OUTPUT_ROUTES)[index]);
	}
}

static int onI2c(uint8_t bus, uint8_t address, uint16_t event)
{
	switch (event & 0xff) {
	case I2C_START_READ:
	case I2C_START_WRITE:
		return !ask(EVENT_I2C_START, bus, address, NULL, 0);
	case I2C_BYTE_OUT:
		tell(EVENT_I2C_WRITE, bus, event >> 8);
		break;
	case I2C_BYTE_IN:
		return ask(EVENT_I2C_READ, bus, 0, NULL, 0);
	case I2C_STOP:
		tell(EVENT_I2C_STOP, bus, 0);
		break;
	}
	return 0;
}

// The SDK drives chip select as a GPIO, so the controller's own lines lead nowhere.
static uint8_t onSpi(uint8_t bus, uint16_t event)
{
	return (event & SPI_SELECT_CHANGED) ? 0 : ask(EVENT_SPI_BYTE, bus, event >> 8, NULL, 0);
}

static void onUartByte(uint8_t port, uint8_t byte)
{
	tell(port == 0 ? EVENT_CONSOLE_BYTE : EVENT_PORT_BYTE, port, byte);
}

static void onRmt(uint8_t channel, uint32_t configuration, uint32_t value)
{
}

void connectBuses(void)
{
	static short pinMap[1 + PIN_COUNT] = {PIN_COUNT};
	static const BusCallbacks callbacks = {
		onPinLevel, onPinDirection, onI2c, onSpi, onUartByte, pinMap, onRmt,
	};

	for (int pin = 0; pin < PIN_COUNT; pin++)
		pinMap[1 + pin] = pin;
	qemu_picsimlab_register_callbacks(&callbacks);
}

// The emulator's I²C takes no time. Here a transfer starts only when it would have ended.
enum { I2C_CONTROL = 0x04, I2C_STATUS = 0x08, I2C_TRANSFER_START = 1 << 5 };
// Nine clocks at 400 kHz.
enum { I2C_BYTE_NS = 22500 };

typedef struct {
	Overlay overlay;
	QemuTimer timer;
	uint32_t control;
} I2cController;

static void endI2cTransfer(void *context)
{
	I2cController *controller = context;
	writeBelow(&controller->overlay, I2C_CONTROL, controller->control);
}

static void writeI2cControl(Overlay *overlay, uint32_t offset, uint32_t value)
{
	I2cController *controller = (I2cController *)overlay;

	writeBelow(overlay, offset, value & ~I2C_TRANSFER_START);
	if (!(value & I2C_TRANSFER_START))
		return;
	int waitingBytes = (readBelow(overlay, I2C_STATUS) >> 18) & 0x3f;
	controller->control = value;
	timer_mod_ns(&controller->timer, qemu_clock_get_ns(VIRTUAL_CLOCK) + waitingBytes * I2C_BYTE_NS);
}

static bool spiIsJammed;

// While it is jammed no transfer ends, so whoever starts one waits for good.
void jamSpi(bool jammed)
{
	spiIsJammed = jammed;
}

static void writeSpiCommand(Overlay *overlay, uint32_t offset, uint32_t value)
{
	if (!spiIsJammed)
		writeBelow(overlay, offset, value);
}

enum { UART_DIVIDER = 0x14, UART_FORMAT = 0x20, UART_THRESHOLDS = 0x24 };
// The value of UART_CONF1_REG after a reset: 96 bytes for each FIFO.
enum { THRESHOLDS_AT_RESET = 0x6060 };

// The emulator starts with 0, at which an empty FIFO counts as full and interrupts without end.
static uint32_t readThresholds(Overlay *overlay, uint32_t offset)
{
	uint32_t value = readBelow(overlay, offset);

	return value ? value : THRESHOLDS_AT_RESET;
}

// The emulator passes whole bytes, so the simulator has to know how the port would misread them.
static void writePortSetting(Overlay *overlay, uint32_t offset, uint32_t value)
{
	writeBelow(overlay, offset, value);
	ask(EVENT_PORT_LINE, 1, readBelow(overlay, UART_FORMAT), qemu_picsimlab_get_internals(UART1_BAUD), 4);
}

void addBusTiming(void)
{
	static I2cController i2c[] = {
		{.overlay = {"/machine/soc/i2c0", I2C_CONTROL, 4, NULL, writeI2cControl}},
		{.overlay = {"/machine/soc/i2c1", I2C_CONTROL, 4, NULL, writeI2cControl}},
	};
	static Overlay spi = {"/machine/soc/spi3", 0, 4, NULL, writeSpiCommand};
	static Overlay divider = {"/machine/soc/uart1", UART_DIVIDER, 4, NULL, writePortSetting};
	static Overlay format = {"/machine/soc/uart1", UART_FORMAT, 4, NULL, writePortSetting};
	static Overlay thresholds = {"/machine/soc/uart1", UART_THRESHOLDS, 4, readThresholds, NULL};

	for (size_t i = 0; i < sizeof(i2c) / sizeof(*i2c); i++) {
		addOverlay(&i2c[i].overlay);
		timer_init_full(&i2c[i].timer, NULL, VIRTUAL_CLOCK, 1, 0, endI2cTransfer, &i2c[i]);
	}
	addOverlay(&spi);
	addOverlay(&divider);
	addOverlay(&format);
	addOverlay(&thresholds);
}
