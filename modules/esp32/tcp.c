// ECMA-419's TCP and Listener on lwIP. docs/architecture.md says why they are not the SDK's.
//
// lwIP calls back from its own task, with its core lock held. Everything here that touches a socket
// or the list of them holds that lock too, and nothing that can throw or collect garbage runs in it.

#include "xsmc.h"
#include "xsHost.h"
#include "mc.xs.h"
#include "builtinCommon.h"

#include "lwip/tcp.h"
#include "lwip/tcpip.h"

#if !LWIP_TCPIP_CORE_LOCKING
	#error These sockets need CONFIG_LWIP_TCPIP_CORE_LOCKING=y, as in modules/esp32/flash-4mb/sdkconfig.
#endif

enum { kReadable = 1, kWritable = 2, kEnded = 4, kUnsent = 8 };

// Connections that wait to be accepted. Any more are reset.
#define kMaxWaiting 8
// Pieces of received data that wait to be read. The far end sends any more again.
#define kMaxPieces 12
// A closed socket whose far end takes nothing for this many half seconds is reset.
#define kLingerPolls 20

typedef struct Socket {
	struct Socket *next;
	// NULL once lwIP has freed it.
	struct tcp_pcb *pcb;
	struct pbuf *received;
	// Set while the connection waits in this listener.
	struct Socket *listener;
	xsSlot object;
	xsSlot *onReadable, *onWritable, *onError;
	uint8_t events, format;
	bool isListener, isConnected, hasEnded;
} Socket;

static Socket *gSockets;
static xsMachine *gMachine;
static bool gIsPosted;

static void deliver(void *machine, void *refcon, uint8_t *message, uint16_t length);

// However many sockets have news, they take one place in the engine's queue of messages.
static void post(void)
{
	if (!gIsPosted)
		gIsPosted = 0 == modMessagePostToMachine(gMachine, NULL, 0, deliver, NULL);
}

static void notify(Socket *socket, uint8_t events)
{
	socket->events |= events;
	post();
}

static void append(Socket *socket)
{
	Socket **link = &gSockets;
	while (*link)
		link = &(*link)->next;
	socket->next = NULL;
	*link = socket;
}

static void detach(Socket *socket)
{
	Socket **link = &gSockets;
	while (*link != socket)
		link = &(*link)->next;
	*link = socket->next;
}

static int countWaiting(Socket *listener)
{
	int count = 0;
	for (Socket *socket = gSockets; socket; socket = socket->next)
		count += socket->listener == listener;
	return count;
}

static err_t onReceived(void *context, struct tcp_pcb *pcb, struct pbuf *piece, err_t error)
{
	Socket *socket = context;

	if (!piece)
		socket->hasEnded = true;
	else if (!socket->received)
		socket->received = piece;
	else if (pbuf_clen(socket->received) < kMaxPieces)
		pbuf_cat(socket->received, piece);
	else
		return ERR_MEM;
	notify(socket, piece ? kReadable : kEnded);
	return ERR_OK;
}

static err_t onAcknowledged(void *context, struct tcp_pcb *pcb, u16_t length)
{
	notify(context, kWritable);
	return ERR_OK;
}

static err_t onConnected(void *context, struct tcp_pcb *pcb, err_t error)
{
	((Socket *)context)->isConnected = true;
	return onAcknowledged(context, pcb, 0);
}

static void onFreed(void *context, err_t error)
{
	Socket *socket = context;
	socket->pcb = NULL;
	socket->hasEnded = true;
	notify(socket, kEnded);
}

static err_t onLingered(void *context, struct tcp_pcb *pcb)
{
	tcp_abort(pcb);
	return ERR_ABRT;
}

static Socket *addSocket(struct tcp_pcb *pcb, bool isListener)
{
	Socket *socket = c_calloc(1, sizeof(Socket));
	if (!socket)
		return NULL;
	socket->pcb = pcb;
	socket->isListener = isListener;
	socket->format = kIOFormatBuffer;
	append(socket);
	tcp_arg(pcb, socket);
	if (!isListener) {
		tcp_recv(pcb, onReceived);
		tcp_sent(pcb, onAcknowledged);
		tcp_err(pcb, onFreed);
	}
	return socket;
}

static err_t onAccepted(void *context, struct tcp_pcb *pcb, err_t error)
{
	Socket *listener = context;
	Socket *socket = (pcb && countWaiting(listener) < kMaxWaiting) ? addSocket(pcb, false) : NULL;

	if (!socket)
		return ERR_MEM;
	socket->listener = listener;
	socket->isConnected = true;
	notify(listener, kReadable);
	return ERR_OK;
}

static Socket *firstWaiting(Socket *listener)
{
	Socket *socket = gSockets;
	while (socket && socket->listener != listener)
		socket = socket->next;
	return socket;
}

static void removeSocket(Socket *socket)
{
	struct tcp_pcb *pcb = socket->pcb;

	for (Socket *waiting; (waiting = firstWaiting(socket));)
		removeSocket(waiting);
	if (pcb && !socket->isListener) {
		tcp_recv(pcb, NULL);
		tcp_sent(pcb, NULL);
		tcp_err(pcb, NULL);
		tcp_poll(pcb, onLingered, kLingerPolls);
	}
	if (pcb) {
		tcp_arg(pcb, NULL);
		if (ERR_OK != tcp_close(pcb))
			tcp_abort(pcb);
	}
	if (socket->received)
		pbuf_free(socket->received);
	detach(socket);
	c_free(socket);
}

static Socket *firstWithNews(void)
{
	Socket *socket = gSockets;
	while (socket && (!socket->events || socket->listener))
		socket = socket->next;
	return socket;
}

// Takes the socket's most pressing event. Returns its callback, or NULL if there is nothing to tell.
static xsSlot *takeEvent(Socket *socket, int *count)
{
	if ((socket->events & kUnsent) && socket->pcb)
		tcp_output(socket->pcb);
	socket->events &= ~kUnsent;

	if (socket->events & kReadable) {
		socket->events &= ~kReadable;
		*count = socket->received ? socket->received->tot_len : countWaiting(socket);
		return *count ? socket->onReadable : NULL;
	}
	uint8_t events = socket->events;
	socket->events = 0;
	// The end is told once all that came before it has been read.
	if (socket->hasEnded)
		return ((events & kEnded) && !socket->received) ? socket->onError : NULL;
	*count = tcp_sndbuf(socket->pcb);
	return (events & kWritable) ? socket->onWritable : NULL;
}

// One callback a turn, and the sockets by turns, so that timers and other sockets wait little.
static void deliver(void *machine, void *refcon, uint8_t *message, uint16_t length)
{
	xsSlot *callback = NULL;
	int count = 0;

	LOCK_TCPIP_CORE();
	gIsPosted = false;
	Socket *socket = firstWithNews();
	if (socket) {
		callback = takeEvent(socket, &count);
		detach(socket);
		append(socket);
	}
	if (firstWithNews())
		post();
	UNLOCK_TCPIP_CORE();
	if (!callback)
		return;

	xsBeginHost(machine);
	xsmcSetInteger(xsResult, count);
	xsCallFunction1(xsReference(callback), socket->object, xsResult);
	xsEndHost(machine);
}

void signalbox_destroySocket(void *data)
{
	if (!data)
		return;
	LOCK_TCPIP_CORE();
	removeSocket(data);
	UNLOCK_TCPIP_CORE();
}

static void markSocket(xsMachine *the, void *data, xsMarkRoot markRoot)
{
	Socket *socket = data;
	xsSlot *callbacks[] = {socket->onReadable, socket->onWritable, socket->onError};

	for (int i = 0; i < 3; i++) {
		if (callbacks[i])
			(*markRoot)(the, callbacks[i]);
	}
}

static const xsHostHooks gHooks = {signalbox_destroySocket, markSocket, NULL};

static Socket *socketOf(xsMachine *the, xsSlot *object)
{
	return xsmcGetHostDataValidate(*object, (void *)&gHooks);
}

static void bindObject(xsMachine *the, Socket *socket, xsSlot *object)
{
	socket->object = *object;
	xsmcSetHostData(*object, socket);
	xsSetHostHooks(*object, &gHooks);
	xsRemember(socket->object);
}

static void unbindObject(xsMachine *the, Socket *socket)
{
	xsForget(socket->object);
	xsmcSetHostData(socket->object, NULL);
	xsmcSetHostDestructor(socket->object, NULL);
}

static int portOption(xsMachine *the)
{
	xsmcGet(xsResult, xsArg(0), xsID_port);
	int port = xsmcTest(xsResult) ? xsmcToInteger(xsResult) : 0;
	if (port < 0 || port > 65535)
		xsRangeError("invalid port");
	return port;
}

static Socket *dial(xsMachine *the)
{
	ip_addr_t address;
	int port = portOption(the);

	xsmcGet(xsResult, xsArg(0), xsID_address);
	if (!ipaddr_aton(xsmcToString(xsResult), &address))
		xsUnknownError("invalid address");

	LOCK_TCPIP_CORE();
	struct tcp_pcb *pcb = tcp_new();
	Socket *socket = pcb ? addSocket(pcb, false) : NULL;
	if (pcb && !socket)
		tcp_close(pcb);
	if (socket && ERR_OK != tcp_connect(pcb, &address, port, onConnected)) {
		socket->hasEnded = true;
		notify(socket, kEnded);
	}
	UNLOCK_TCPIP_CORE();
	if (!socket)
		xsRangeError("no socket");
	return socket;
}

static void requireStack(xsMachine *the)
{
	if (!sys_thread_tcpip(LWIP_CORE_IS_TCPIP_INITIALIZED))
		xsUnknownError("no network");
	gMachine = the;
}

// Without options, it makes the empty object that a listener fills.
void signalbox_openSocket(xsMachine *the)
{
	if (!xsmcArgc || !xsmcTest(xsArg(0)))
		return;
	requireStack(the);
	uint8_t format = builtinInitializeFormat(the, kIOFormatBuffer);
	if (kIOFormatNumber != format && kIOFormatBuffer != format)
		xsRangeError("invalid format");
	builtinInitializeTarget(the);
	xsSlot *onReadable = builtinGetCallback(the, xsID_onReadable);
	xsSlot *onWritable = builtinGetCallback(the, xsID_onWritable);
	xsSlot *onError = builtinGetCallback(the, xsID_onError);
	xsmcGet(xsResult, xsArg(0), xsID_nodelay);
	bool nodelay = xsmcTest(xsResult);

	xsmcGet(xsResult, xsArg(0), xsID_from);
	bool isTakenOver = xsmcTest(xsResult);
	Socket *socket = isTakenOver ? socketOf(the, &xsResult) : dial(the);
	if (isTakenOver)
		unbindObject(the, socket);
	socket->format = format;
	socket->onReadable = onReadable;
	socket->onWritable = onWritable;
	socket->onError = onError;
	bindObject(the, socket, &xsThis);
	// A constructor gives whatever is left here, which was used to read the options.
	xsResult = xsThis;

	LOCK_TCPIP_CORE();
	if (nodelay && socket->pcb)
		tcp_nagle_disable(socket->pcb);
	if (isTakenOver && socket->isConnected)
		notify(socket, kReadable | kWritable | (socket->hasEnded ? kEnded : 0));
	UNLOCK_TCPIP_CORE();
}

void signalbox_closeSocket(xsMachine *the)
{
	if (!xsmcGetHostData(xsThis))
		return;
	Socket *socket = socketOf(the, &xsThis);
	unbindObject(the, socket);
	signalbox_destroySocket(socket);
}

void signalbox_readSocket(xsMachine *the)
{
	Socket *socket = socketOf(the, &xsThis);
	bool wantsNumber = kIOFormatNumber == socket->format;
	xsType wanted = (xsmcArgc && !wantsNumber) ? xsmcTypeOf(xsArg(0)) : xsUndefinedType;
	bool fillsBuffer = xsReferenceType == wanted;
	uint8_t byte;
	void *bytes = &byte;

	LOCK_TCPIP_CORE();
	xsUnsignedValue available = socket->received ? socket->received->tot_len : 0;
	UNLOCK_TCPIP_CORE();
	if (!available)
		return;

	xsUnsignedValue length = wantsNumber ? 1 : available;
	if (fillsBuffer)
		xsmcGetBufferWritable(xsArg(0), &bytes, &length);
	else if (xsUndefinedType != wanted)
		length = xsmcToInteger(xsArg(0));
	if (!length || length > available)
		xsUnknownError("invalid");
	if (!wantsNumber && !fillsBuffer)
		bytes = xsmcSetArrayBuffer(xsResult, NULL, length);

	LOCK_TCPIP_CORE();
	pbuf_copy_partial(socket->received, bytes, length, 0);
	socket->received = pbuf_free_header(socket->received, length);
	if (socket->pcb)
		tcp_recved(socket->pcb, length);
	if (socket->hasEnded && !socket->received)
		notify(socket, kEnded);
	UNLOCK_TCPIP_CORE();
	if (wantsNumber || fillsBuffer)
		xsmcSetInteger(xsResult, wantsNumber ? byte : length);
}

// The bytes leave in a later turn, together with whatever else is written in this one.
void signalbox_writeSocket(xsMachine *the)
{
	Socket *socket = socketOf(the, &xsThis);
	uint8_t byte;
	void *bytes = &byte;
	xsUnsignedValue length = 1;
	const char *failure = NULL;
	int room = 0;

	if (kIOFormatNumber == socket->format)
		byte = xsmcToInteger(xsArg(0));
	else
		xsmcGetBufferReadable(xsArg(0), &bytes, &length);

	LOCK_TCPIP_CORE();
	if (!socket->isConnected || socket->hasEnded)
		failure = "not ready";
	else if (length > tcp_sndbuf(socket->pcb))
		failure = "would block";
	else if (ERR_OK != tcp_write(socket->pcb, bytes, length, TCP_WRITE_FLAG_COPY))
		failure = "no memory";
	else {
		room = tcp_sndbuf(socket->pcb);
		notify(socket, kUnsent);
	}
	UNLOCK_TCPIP_CORE();
	if (failure)
		xsUnknownError("%s", failure);
	xsmcSetInteger(xsResult, room);
}

void signalbox_remoteAddress(xsMachine *the)
{
	Socket *socket = socketOf(the, &xsThis);
	char text[IPADDR_STRLEN_MAX] = "";

	LOCK_TCPIP_CORE();
	if (socket->pcb)
		ipaddr_ntoa_r(&socket->pcb->remote_ip, text, sizeof(text));
	UNLOCK_TCPIP_CORE();
	xsmcSetString(xsResult, text);
}

// A listener's own port, and a connection's far one.
void signalbox_socketPort(xsMachine *the)
{
	Socket *socket = socketOf(the, &xsThis);
	int port = 0;

	LOCK_TCPIP_CORE();
	if (socket->pcb)
		port = socket->isListener ? socket->pcb->local_port : socket->pcb->remote_port;
	UNLOCK_TCPIP_CORE();
	xsmcSetInteger(xsResult, port);
}

void signalbox_getSocketFormat(xsMachine *the)
{
	builtinGetFormat(the, socketOf(the, &xsThis)->format);
}

void signalbox_setSocketFormat(xsMachine *the)
{
	uint8_t format = builtinSetFormat(the);
	if (kIOFormatNumber != format && kIOFormatBuffer != format)
		xsRangeError("invalid format");
	socketOf(the, &xsThis)->format = format;
}

void signalbox_openListener(xsMachine *the)
{
	requireStack(the);
	builtinInitializeTarget(the);
	xsSlot *onReadable = builtinGetCallback(the, xsID_onReadable);
	int port = portOption(the);
	Socket *listener = NULL;

	LOCK_TCPIP_CORE();
	struct tcp_pcb *pcb = tcp_new();
	if (pcb) {
		ip_set_option(pcb, SOF_REUSEADDR);
		struct tcp_pcb *listening = ERR_OK == tcp_bind(pcb, IP_ADDR_ANY, port) ? tcp_listen(pcb) : NULL;
		listener = listening ? addSocket(listening, true) : NULL;
		if (listener)
			tcp_accept(listening, onAccepted);
		else
			tcp_close(listening ? listening : pcb);
	}
	UNLOCK_TCPIP_CORE();
	if (!listener)
		xsUnknownError("socket bind");
	listener->onReadable = onReadable;
	bindObject(the, listener, &xsThis);
	xsResult = xsThis;
}

// Puts the connection that has waited longest into the empty object, and returns that.
void signalbox_accept(xsMachine *the)
{
	Socket *listener = socketOf(the, &xsThis);

	LOCK_TCPIP_CORE();
	Socket *socket = firstWaiting(listener);
	if (socket)
		socket->listener = NULL;
	UNLOCK_TCPIP_CORE();
	if (!socket)
		return;
	bindObject(the, socket, &xsArg(0));
	xsResult = xsArg(0);
}
