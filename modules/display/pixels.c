// The pixel kernel: see pixels.ts for the contract. Its twin is simulator/host/pixel-kernel.ts.

#include <string.h>

#include "xsmc.h"
#include "xsHost.h"

typedef uint32_t __attribute__((may_alias)) Quad;

// A pixel is lit from 128 on, which is its highest bit. Four are packed at a time.
static void packRow(uint8_t *columns, const uint8_t *gray, int width, int bit)
{
	int x = 0;

	if (0 == (((uintptr_t)columns | (uintptr_t)gray) & 3)) {
		uint32_t mask = 0x01010101u << bit;
		for (; x + 4 <= width; x += 4) {
			Quad *four = (Quad *)(columns + x);
			*four = (*four & ~mask) | ((*(const Quad *)(gray + x) >> (7 - bit)) & mask);
		}
	}
	for (; x < width; x++)
		columns[x] = (columns[x] & ~(1 << bit)) | ((gray[x] >> 7) << bit);
}

void signalbox_packPixels(xsMachine *the)
{
	int frameWidth = xsmcToInteger(xsArg(1));
	int offset = xsmcToInteger(xsArg(3));
	int left = xsmcToInteger(xsArg(4));
	int top = xsmcToInteger(xsArg(5));
	int width = xsmcToInteger(xsArg(6));
	int rows = xsmcToInteger(xsArg(7));
	uint8_t *frame, *gray;
	xsUnsignedValue frameLength, grayLength;

	xsmcGetBufferWritable(xsArg(0), (void **)&frame, &frameLength);
	xsmcGetBufferReadable(xsArg(2), (void **)&gray, &grayLength);

	if ((frameWidth <= 0) || ((offset | left | top | width | rows) < 0)
			|| ((int64_t)left + width > frameWidth)
			|| ((int64_t)top + rows > (int64_t)(frameLength / frameWidth) * 8)
			|| (offset + (int64_t)width * rows > (int64_t)grayLength))
		xsRangeError("pixels outside the frame");

	gray += offset;
	for (int y = top; y < top + rows; y++, gray += width)
		packRow(frame + (y >> 3) * frameWidth + left, gray, width, y & 7);
}

void signalbox_takeChangedRun(xsMachine *the)
{
	int frameWidth = xsmcToInteger(xsArg(2));
	int start = xsmcToInteger(xsArg(3));
	int maxGap = xsmcToInteger(xsArg(4));
	uint8_t *frame, *shown;
	xsUnsignedValue frameLength, shownLength;

	xsmcGetBufferReadable(xsArg(0), (void **)&frame, &frameLength);
	xsmcGetBufferWritable(xsArg(1), (void **)&shown, &shownLength);

	if ((frameWidth <= 0) || (start < 0) || (frameLength != shownLength)
			|| (frameLength % frameWidth) || (frameLength > 0x7fff))
		xsRangeError("frames do not match");

	// Most pages are as they were, and memcmp passes over them a word at a time.
	while ((start < (int)frameLength) && !memcmp(frame + start, shown + start, frameWidth - start % frameWidth))
		start += frameWidth - start % frameWidth;
	while ((start < (int)frameLength) && (frame[start] == shown[start]))
		start++;
	if (start >= (int)frameLength) {
		xsmcSetInteger(xsResult, 0);
		return;
	}

	int pageEnd = (start / frameWidth + 1) * frameWidth;
	int end = start + 1;
	for (int next = end; (next < pageEnd) && (next - end <= maxGap); next++) {
		if (frame[next] != shown[next])
			end = next + 1;
	}

	c_memcpy(shown + start, frame + start, end - start);
	xsmcSetInteger(xsResult, (start << 16) | end);
}

void signalbox_packRows(xsMachine *the)
{
	int depth = xsmcToInteger(xsArg(2));
	int turned = xsmcTest(xsArg(3));
	uint8_t *rows, *columns;
	xsUnsignedValue rowsLength, width;

	xsmcGetBufferWritable(xsArg(0), (void **)&rows, &rowsLength);
	xsmcGetBufferReadable(xsArg(1), (void **)&columns, &width);

	if (((1 != depth) && (4 != depth)) || ((width * depth) & 7) || (rowsLength != width * depth))
		xsRangeError("rows do not match");

	c_memset(rows, 0, rowsLength);
	for (int y = 0; y < 8; y++) {
		for (int x = 0; x < (int)width; x++) {
			int lit = turned ? (columns[width - 1 - x] >> (7 - y)) & 1 : (columns[x] >> y) & 1;
			int bit = (y * width + x) * depth;
			if (lit)
				rows[bit >> 3] |= (uint8_t)(0xff << (8 - depth)) >> (bit & 7);
		}
	}
}
