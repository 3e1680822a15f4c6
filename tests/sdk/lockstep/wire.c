// Runs the firmware on XS without a window, joined to Node by file descriptors 3 and 4.

#include "xsAll.h"
#include "xsScript.h"
#include "xs.h"
#include "mc.xs.h"
#include "screen.h"
#include <stdio.h>
#include <unistd.h>

// What is written goes out in one piece before the next read, since each write wakes Node.
static void transfer(int isWrite, void *bytes, size_t length)
{
	static FILE *input, *output;

	if (!input) {
		input = fdopen(3, "r");
		output = fdopen(4, "w");
	}
	if (!isWrite)
		fflush(output);
	if ((isWrite ? fwrite(bytes, 1, length, output) : fread(bytes, 1, length, input)) != length)
		_exit(0);
}

void wire_send(xsMachine *the)
{
	void *bytes;
	xsUnsignedValue length;
	if (xsStringType == xsTypeOf(xsArg(0))) {
		bytes = xsToString(xsArg(0));
		length = strlen(bytes);
	}
	else {
		bytes = xsToArrayBuffer(xsArg(0));
		bytes = (char *)bytes + xsToInteger(xsArg(1));
		length = xsToInteger(xsArg(2));
	}
	transfer(1, &length, 4);
	transfer(1, bytes, length);
}

void wire_receive(xsMachine *the)
{
	uint32_t length;
	transfer(0, &length, 4);
	xsResult = xsArrayBuffer(NULL, length);
	transfer(0, xsToArrayBuffer(xsResult), length);
}

// Returns the engine's count of instructions, and sets it if given another.
void wire_meter(xsMachine *the)
{
	xsResult = xsNumber((double)the->meterIndex / XS_CODE_METERING);
	if (xsToInteger(xsArgc) > 0)
		the->meterIndex = xsToNumber(xsArg(0)) * XS_CODE_METERING;
}

// Live slots, and live chunk bytes. An array's items and a chunk's header count at the ESP32's size.
void wire_heap(xsMachine *the)
{
	txSize items = 0, chunks = 0;
	fxCollectGarbage(the);
	for (txSlot *heap = the->firstHeap; heap; heap = heap->next) {
		for (txSlot *slot = heap + 1; slot < heap->value.reference; slot++) {
			if (XS_ARRAY_KIND == slot->kind && slot->value.array.address)
				items += ((txChunk *)slot->value.array.address - 1)->size / sizeof(txSlot);
		}
	}
	for (txBlock *block = the->firstBlock; block; block = block->nextBlock) {
		for (txByte *at = (txByte *)(block + 1); at < block->current; at += ((txChunk *)at)->size)
			chunks++;
	}
	txSize excess = items * (sizeof(txSlot) - 16) + chunks * (sizeof(txChunk) - 8);
	xsResult = xsNewArray(2);
	xsSetIndex(xsResult, 0, xsInteger(the->currentHeapCount));
	xsSetIndex(xsResult, 1, xsInteger(the->currentChunksSize - excess));
}

// In place of the system's, so that a run can be repeated. Node gives the seed.
ssize_t getrandom(void *bytes, size_t length, unsigned int flags)
{
	for (size_t at = 0; at < length; at++)
		((uint8_t *)bytes)[at] = random() >> 8;
	return length;
}

static void onAbort(txScreen *screen, int status)
{
	fprintf(stderr, "XS aborted: %s\n", fxAbortString(status));
	_exit(1);
}

int main(int count, char **arguments)
{
	srandom(atoi(arguments[1]));
	static txScreen screen = {.abort = onAbort};
	xsMachine *machine = fxPrepareMachine(NULL, xsPreparation(), "lockstep", &screen, NULL);
	machine->host = &screen;
	xsBeginHost(machine);
	xsResult = xsAwaitImport("lockstep/main", XS_IMPORT_DEFAULT);
	xsCallFunction0(xsResult, xsUndefined);
	xsEndHost(machine);
	return 1;
}
