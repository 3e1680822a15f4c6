// A microSD card, worked by a task of its own. See card.ts for the contract.

#include "xsmc.h"
#include "xsHost.h"

#include <stdatomic.h>

#include "driver/sdspi_host.h"
#include "sdmmc_cmd.h"
#include "ff.h"
#include "diskio_impl.h"
#include "diskio_sdmmc.h"

// The radio has SPI3.
#define HOST SPI2_HOST

enum { MOUNT, SPACE, SIZE, READ, WRITE, LIST };
enum { NO_ANSWER = -1, NOT_FAT = -2, FULL = -3, NO_SUCH_FILE = -4, READ_ONLY = -5, FAILED = -6 };
enum { DRIVE = 0, SECTOR_BYTES = 512, BUFFER_BYTES = 1024, PATH_BYTES = 96 };
enum { LONGEST_NAME = 32, LONGEST_LINE = LONGEST_NAME + sizeof("/4294967295\n") };
// Slow enough for a module on flying leads.
enum { CLOCK_KHZ = 10000 };
// The driver waits for a busy card in a loop, so the task ranks below all but the idle one.
enum { TASK_PRIORITY = 1, TASK_STACK_BYTES = 3584 };

typedef struct {
	// First, since DMA needs it aligned.
	uint8_t bytes[BUFFER_BYTES];
	UINT length;
	char path[PATH_BYTES];
	int operation;
	uint32_t position;
	int outcome;
	// While it is set, all else here belongs to the task.
	atomic_bool isBusy;
	TaskHandle_t task;
	sdspi_dev_handle_t device;
	sdmmc_card_t card;
	FATFS volume;
} Slot;

static Slot *gSlot;

static int failureOf(FRESULT result)
{
	switch (result) {
	case FR_DISK_ERR:
	case FR_NOT_READY:
	case FR_NOT_ENABLED:
	case FR_INVALID_OBJECT:
		return NO_ANSWER;
	case FR_NO_FILESYSTEM:
		return NOT_FAT;
	case FR_NO_FILE:
	case FR_NO_PATH:
		return NO_SUCH_FILE;
	case FR_DENIED:
		return 0 == gSlot->volume.free_clst ? FULL : READ_ONLY;
	default:
		return FAILED;
	}
}

// A card that has stopped answering may be another one by now. Nothing goes to it before a mount.
static void unmount(void)
{
	f_mount(NULL, "", 0);
}

static int mount(Slot *slot)
{
	sdmmc_host_t host = SDSPI_HOST_DEFAULT();

	unmount();
	host.slot = slot->device;
	host.max_freq_khz = CLOCK_KHZ;
	if (ESP_OK != sdspi_host_set_card_clk(slot->device, SDMMC_FREQ_PROBING))
		return FAILED;
	if (ESP_OK != sdmmc_card_init(&host, &slot->card))
		return NO_ANSWER;
	ff_diskio_register_sdmmc(DRIVE, &slot->card);
	ff_sdmmc_set_disk_status_check(DRIVE, true);
	FRESULT result = f_mount(&slot->volume, "", 1);
	return FR_OK == result ? 0 : failureOf(result);
}

static int freeKilobytes(void)
{
	DWORD clusters;
	FATFS *volume;
	FRESULT result = f_getfree("", &clusters, &volume);

	if (FR_OK != result)
		return failureOf(result);
	return (uint64_t)clusters * volume->csize * SECTOR_BYTES / 1024;
}

static int sizeOfFile(Slot *slot)
{
	FILINFO info;
	FRESULT result = f_stat(slot->path, &info);

	if (FR_OK != result)
		return failureOf(result);
	if (info.fattrib & AM_DIR)
		return NO_SUCH_FILE;
	return info.fsize <= INT32_MAX ? (int)info.fsize : FAILED;
}

static int readFile(Slot *slot)
{
	FIL file;
	FRESULT result = f_open(&file, slot->path, FA_READ);

	if (FR_OK != result)
		return failureOf(result);
	result = f_lseek(&file, slot->position);
	if (FR_OK == result)
		result = f_read(&file, slot->bytes, BUFFER_BYTES, &slot->length);
	f_close(&file);
	return FR_OK == result ? (int)slot->length : failureOf(result);
}

static FRESULT makeFolders(char *path)
{
	for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
		*slash = 0;
		FRESULT result = f_mkdir(path);
		*slash = '/';
		if (FR_OK != result && FR_EXIST != result)
			return result;
	}
	return FR_OK;
}

static FRESULT openToWrite(FIL *file, char *path)
{
	FRESULT result = f_open(file, path, FA_WRITE | FA_OPEN_ALWAYS);

	if (FR_NO_PATH != result)
		return result;
	result = makeFolders(path);
	return FR_OK == result ? f_open(file, path, FA_WRITE | FA_OPEN_ALWAYS) : result;
}

static int writeFile(Slot *slot)
{
	FIL file;
	UINT written = 0;
	FRESULT result = openToWrite(&file, slot->path);

	if (FR_OK != result)
		return failureOf(result);
	result = f_lseek(&file, slot->position);
	if (FR_OK == result)
		result = f_write(&file, slot->bytes, slot->length, &written);
	// On a full card, the half of a row that did fit is taken back.
	if (FR_OK == result && written < slot->length)
		result = f_lseek(&file, slot->position);
	if (FR_OK == result)
		result = f_truncate(&file);
	FRESULT closed = f_close(&file);
	if (FR_OK != result || FR_OK != closed)
		return failureOf(FR_OK != result ? result : closed);
	return written < slot->length ? FULL : 0;
}

static bool isPlainName(const char *name)
{
	for (int at = 0; name[at]; at++) {
		if (at >= LONGEST_NAME || name[at] < ' ' || name[at] > '~')
			return false;
	}
	return true;
}

static void addLine(Slot *slot, const FILINFO *info)
{
	char *line = (char *)slot->bytes + slot->length;

	if (info->fattrib & AM_DIR)
		slot->length += sprintf(line, "%s/\n", info->fname);
	else
		slot->length += sprintf(line, "%s/%lu\n", info->fname, (unsigned long)info->fsize);
}

static int listFolder(Slot *slot)
{
	FF_DIR folder;
	FILINFO info;
	int passed = 0;
	FRESULT result = f_opendir(&folder, slot->path);

	if (FR_OK != result)
		return failureOf(result);
	for (uint32_t index = 0; slot->length + LONGEST_LINE <= BUFFER_BYTES; index++) {
		result = f_readdir(&folder, &info);
		if (FR_OK != result || !info.fname[0])
			break;
		if (index < slot->position)
			continue;
		passed++;
		if (isPlainName(info.fname))
			addLine(slot, &info);
	}
	f_closedir(&folder);
	return FR_OK == result ? passed : failureOf(result);
}

static int perform(Slot *slot)
{
	switch (slot->operation) {
	case MOUNT:
		return mount(slot);
	case SPACE:
		return freeKilobytes();
	case SIZE:
		return sizeOfFile(slot);
	case READ:
		return readFile(slot);
	case WRITE:
		return writeFile(slot);
	case LIST:
		return listFolder(slot);
	default:
		return FAILED;
	}
}

static void work(void *context)
{
	Slot *slot = context;

	while (true) {
		ulTaskNotifyTake(pdTRUE, portMAX_DELAY);
		slot->outcome = perform(slot);
		if (NO_ANSWER == slot->outcome || NOT_FAT == slot->outcome)
			unmount();
		slot->isBusy = false;
	}
}

static void check(xsMachine *the, esp_err_t error)
{
	if (ESP_OK != error)
		xsUnknownError("card: %s", esp_err_to_name(error));
}

static Slot *idleSlot(xsMachine *the)
{
	check(the, gSlot && !gSlot->isBusy ? ESP_OK : ESP_ERR_INVALID_STATE);
	return gSlot;
}

void signalbox_openCard(xsMachine *the)
{
	sdspi_device_config_t device = SDSPI_DEVICE_CONFIG_DEFAULT();
	spi_bus_config_t bus = {
		.mosi_io_num = xsmcToInteger(xsArg(1)),
		.sclk_io_num = xsmcToInteger(xsArg(2)),
		.miso_io_num = xsmcToInteger(xsArg(3)),
		.quadwp_io_num = -1,
		.quadhd_io_num = -1,
	};
	sdspi_dev_handle_t handle;

	device.host_id = HOST;
	device.gpio_cs = xsmcToInteger(xsArg(0));
	check(the, spi_bus_initialize(HOST, &bus, SPI_DMA_CH_AUTO));
	// An empty slot must read as ones. A pin without a pull-up refuses, and needs the module's.
	gpio_pullup_en(bus.miso_io_num);
	check(the, sdspi_host_init_device(&device, &handle));

	Slot *slot = heap_caps_calloc(1, sizeof(Slot), MALLOC_CAP_DMA);
	if (!slot || pdPASS != xTaskCreate(work, "card", TASK_STACK_BYTES, slot, TASK_PRIORITY, &slot->task)) {
		free(slot);
		check(the, ESP_ERR_NO_MEM);
	}
	slot->device = handle;
	gSlot = slot;
}

void signalbox_askCard(xsMachine *the)
{
	Slot *slot = idleSlot(the);
	void *bytes = NULL;
	xsUnsignedValue length = 0;

	slot->operation = xsmcToInteger(xsArg(0));
	slot->position = xsmcToInteger(xsArg(2));
	xsmcToStringBuffer(xsArg(1), slot->path, PATH_BYTES);
	if (WRITE == slot->operation) {
		xsmcGetBufferReadable(xsArg(3), &bytes, &length);
		check(the, length <= BUFFER_BYTES ? ESP_OK : ESP_ERR_INVALID_SIZE);
		c_memcpy(slot->bytes, bytes, length);
	}
	slot->length = length;
	slot->isBusy = true;
	xTaskNotifyGive(slot->task);
}

void signalbox_cardOutcome(xsMachine *the)
{
	if (!gSlot || !gSlot->isBusy)
		xsmcSetInteger(xsResult, idleSlot(the)->outcome);
}

void signalbox_cardBytes(xsMachine *the)
{
	Slot *slot = idleSlot(the);

	xsmcSetArrayBuffer(xsResult, slot->bytes, slot->length);
}
