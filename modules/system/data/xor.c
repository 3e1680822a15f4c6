#include "xsmc.h"
#include "xsHost.h"

void signalbox_xorInto(xsMachine *the)
{
	uint8_t *target, *source;
	xsUnsignedValue targetLength, sourceLength;

	xsmcGetBufferWritable(xsArg(0), (void **)&target, &targetLength);
	xsmcGetBufferReadable(xsArg(1), (void **)&source, &sourceLength);
	if (targetLength != sourceLength)
		xsRangeError("the lengths differ");
	while (targetLength--)
		*target++ ^= *source++;
}
