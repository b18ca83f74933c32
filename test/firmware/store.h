#include <stdint.h>

enum { BOOT_COUNT = 0x5555, MODE = 0x6666, SETPOINT = 0x7777 };

void store_format(void);
void store_write(uint16_t key, uint16_t value);
