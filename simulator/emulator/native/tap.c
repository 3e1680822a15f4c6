// A network interface of Linux whose Ethernet frames are on standard input and output, each after
// its length in two bytes. Node cannot make one by itself.

#include <fcntl.h>
#include <linux/if.h>
#include <linux/if_tun.h>
#include <poll.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	struct __attribute__((packed)) {
		uint16_t length;
		uint8_t bytes[2048];
	} frame;
	struct ifreq request = {.ifr_flags = IFF_TAP | IFF_NO_PI};
	int tap = open("/dev/net/tun", O_RDWR);

	strncpy(request.ifr_name, argv[1], IFNAMSIZ - 1);
	if (tap < 0 || ioctl(tap, TUNSETIFF, &request) < 0) {
		perror("the network interface could not be opened");
		return 1;
	}
	setbuf(stdin, NULL);
	setbuf(stdout, NULL);

	struct pollfd sources[] = {{tap, POLLIN, 0}, {STDIN_FILENO, POLLIN, 0}};
	while (poll(sources, 2, -1) > 0) {
		ssize_t length = sources[0].revents ? read(tap, frame.bytes, sizeof(frame.bytes)) : 0;
		if (length > 0) {
			frame.length = length;
			fwrite(&frame, sizeof(frame.length) + length, 1, stdout);
		}
		if (!sources[1].revents)
			continue;
		if (fread(&frame.length, sizeof(frame.length), 1, stdin) != 1)
			break;
		if (frame.length > sizeof(frame.bytes) || fread(frame.bytes, frame.length, 1, stdin) != 1)
			break;
		// A frame that Linux refuses is lost, as on a wire.
		if (write(tap, frame.bytes, frame.length) < 0)
			continue;
	}
	return 0;
}
