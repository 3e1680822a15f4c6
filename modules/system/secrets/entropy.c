#include "xsmc.h"
#include "xsHost.h"

#if ESP32
	#include "esp_random.h"
#elif mxLinux
	#include <sys/random.h>
#elif mxWindows
	#include <ntsecapi.h>
#else
	#include <stdlib.h>
#endif

void signalbox_fillRandom(xsMachine *the)
{
	void *bytes;
	xsUnsignedValue length;

	xsmcGetBufferWritable(xsArg(0), &bytes, &length);
#if ESP32
	esp_fill_random(bytes, length);
#elif mxLinux
	if (getrandom(bytes, length, 0) != (ssize_t)length)
		xsUnknownError("no random bytes available");
#elif mxWindows
	if (!RtlGenRandom(bytes, length))
		xsUnknownError("no random bytes available");
#else
	arc4random_buf(bytes, length);
#endif
}
