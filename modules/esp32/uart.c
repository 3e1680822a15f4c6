// A buffered serial port. See uart.ts for the contract.

#include "xsmc.h"
#include "xsHost.h"

#include "driver/uart.h"

#define PORT UART_NUM_1

enum { BUFFER_LENGTH = 4096, MOST_READ = 128 };
// The driver's own threshold of 120 leaves its interrupt under a millisecond at 115,200 baud.
enum { FIFO_THRESHOLD = 32 };

static void check(xsMachine *the, esp_err_t error)
{
	if (ESP_OK != error)
		xsUnknownError("serial port: %s", esp_err_to_name(error));
}

static uart_parity_t parityOf(int even)
{
	return even ? UART_PARITY_EVEN : UART_PARITY_DISABLE;
}

static esp_err_t invert(int inverted)
{
	return uart_set_line_inverse(PORT, inverted ? UART_SIGNAL_RXD_INV : UART_SIGNAL_INV_DISABLE);
}

void signalbox_openUart(xsMachine *the)
{
	int receive = xsmcToInteger(xsArg(0)), transmit = xsmcToInteger(xsArg(1));
	int inverted = xsmcToBoolean(xsArg(3));
	uart_config_t config = {
		.baud_rate = xsmcToInteger(xsArg(2)),
		.data_bits = UART_DATA_8_BITS,
		.parity = parityOf(xsmcToBoolean(xsArg(4))),
		.stop_bits = UART_STOP_BITS_1,
		.source_clk = UART_SCLK_DEFAULT,
	};

	check(the, uart_driver_install(PORT, BUFFER_LENGTH, 0, 0, NULL, 0));
	esp_err_t error = uart_param_config(PORT, &config);
	if (ESP_OK == error)
		error = uart_set_pin(PORT, transmit, receive, UART_PIN_NO_CHANGE, UART_PIN_NO_CHANGE);
	if (ESP_OK == error)
		error = invert(inverted);
	if (ESP_OK == error)
		error = uart_set_rx_full_threshold(PORT, FIFO_THRESHOLD);
	if (ESP_OK != error)
		uart_driver_delete(PORT);
	check(the, error);
}

void signalbox_tuneUart(xsMachine *the)
{
	check(the, uart_set_baudrate(PORT, xsmcToInteger(xsArg(0))));
	check(the, invert(xsmcToBoolean(xsArg(1))));
	check(the, uart_set_parity(PORT, parityOf(xsmcToBoolean(xsArg(2)))));
	check(the, uart_flush_input(PORT));
}

void signalbox_readUart(xsMachine *the)
{
	uint8_t bytes[MOST_READ];
	uint32_t most = xsmcToInteger(xsArg(0));
	int count = uart_read_bytes(PORT, bytes, most < MOST_READ ? most : MOST_READ, 0);

	if (count < 0)
		check(the, ESP_ERR_INVALID_STATE);
	if (count > 0)
		xsmcSetArrayBuffer(xsResult, bytes, count);
}

void signalbox_writeUart(xsMachine *the)
{
	void *bytes;
	xsUnsignedValue length;

	xsmcGetBufferReadable(xsArg(0), &bytes, &length);
	if (uart_tx_chars(PORT, bytes, length) != (int)length)
		xsUnknownError("output full");
}

void signalbox_closeUart(xsMachine *the)
{
	check(the, uart_driver_delete(PORT));
}
