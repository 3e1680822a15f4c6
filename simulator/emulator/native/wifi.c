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
