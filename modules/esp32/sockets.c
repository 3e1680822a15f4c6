#include "sockets.h"

// Connections that wait to be accepted. Any more are reset.
#define kMaxWaiting 8
// Pieces of received data that wait to be read. The far end sends any more again.
#define kMaxPieces 12
// A closed socket whose far end takes nothing for this many half seconds is reset.
#define kLingerPolls 20

xsMachine *gSocketMachine;
static Socket *gSockets;
static bool gIsPosted;

static void deliver(void *machine, void *refcon, uint8_t *message, uint16_t length);

// However many sockets have news, they take one place in the engine's queue of messages.
static void post(void)
{
	if (!gIsPosted)
		gIsPosted = 0 == modMessagePostToMachine(gSocketMachine, NULL, 0, deliver, NULL);
}

void notifySocket(Socket *socket, uint8_t events)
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
	notifySocket(socket, piece ? kReadable : kEnded);
	return ERR_OK;
}

static err_t onAcknowledged(void *context, struct tcp_pcb *pcb, u16_t length)
{
	notifySocket(context, kWritable);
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
	notifySocket(socket, kEnded);
}

// After each poll lwIP sends what Wi-Fi had no room for, so a closed socket is polled every half
// second. Its record is gone, and the callbacks' context counts the polls.
static err_t onLingered(void *context, struct tcp_pcb *pcb)
{
	uintptr_t polls = (uintptr_t)context + 1;

	tcp_arg(pcb, (void *)polls);
	if (polls < kLingerPolls)
		return ERR_OK;
	tcp_abort(pcb);
	return ERR_ABRT;
}

static err_t onAcknowledgedWhileLingering(void *context, struct tcp_pcb *pcb, u16_t length)
{
	tcp_arg(pcb, NULL);
	return ERR_OK;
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
	notifySocket(listener, kReadable);
	return ERR_OK;
}

Socket *dialSocket(const ip_addr_t *address, int port)
{
	struct tcp_pcb *pcb = tcp_new();
	Socket *socket = pcb ? addSocket(pcb, false) : NULL;
	if (pcb && !socket)
		tcp_close(pcb);
	if (socket && ERR_OK != tcp_connect(pcb, address, port, onConnected)) {
		socket->hasEnded = true;
		notifySocket(socket, kEnded);
	}
	return socket;
}

Socket *listenOnPort(int port)
{
	struct tcp_pcb *pcb = tcp_new();
	if (!pcb)
		return NULL;
	ip_set_option(pcb, SOF_REUSEADDR);
	struct tcp_pcb *listening = ERR_OK == tcp_bind(pcb, IP_ADDR_ANY, port) ? tcp_listen(pcb) : NULL;
	Socket *listener = listening ? addSocket(listening, true) : NULL;
	if (listener)
		tcp_accept(listening, onAccepted);
	else
		tcp_close(listening ? listening : pcb);
	return listener;
}

Socket *firstWaiting(Socket *listener)
{
	Socket *socket = gSockets;
	while (socket && socket->listener != listener)
		socket = socket->next;
	return socket;
}

int takeReceived(Socket *socket, void *bytes, int length)
{
	pbuf_copy_partial(socket->received, bytes, length, 0);
	socket->received = pbuf_free_header(socket->received, length);
	if (socket->pcb)
		tcp_recved(socket->pcb, length);
	if (socket->hasEnded && !socket->received)
		notifySocket(socket, kEnded);
	return length;
}

void removeSocket(Socket *socket)
{
	struct tcp_pcb *pcb = socket->pcb;

	for (Socket *waiting; (waiting = firstWaiting(socket));)
		removeSocket(waiting);
	if (pcb && !socket->isListener) {
		tcp_recv(pcb, NULL);
		tcp_sent(pcb, onAcknowledgedWhileLingering);
		tcp_err(pcb, NULL);
		tcp_poll(pcb, onLingered, 1);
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
