/* Keeps 16-bit values in two pages of the nRF51's flash, in the format of ST AN2594. It has no recovery. */
#include "store.h"

#define NVMC_CONFIG (*(volatile uint32_t *)0x4001E504)
#define NVMC_ERASEPAGE (*(volatile uint32_t *)0x4001E508)
#define SLOTS 256
#define FREE 0xFFFFFFFFu

enum { READ_ONLY, MAY_PROGRAM, MAY_ERASE };
enum { VALID = 0x0000, RECEIVE = 0xEEEE };

typedef volatile uint32_t Page[SLOTS];

__attribute__((section(".store"))) Page pages[2];
static const uint16_t keys[] = {BOOT_COUNT, MODE, SETPOINT};

static void erase(Page page) {
  NVMC_CONFIG = MAY_ERASE;
  NVMC_ERASEPAGE = (uint32_t)page;
  NVMC_CONFIG = READ_ONLY;
}

/* This flash takes whole words, and a bit written as 1 stays as it is. */
static void program(volatile uint32_t *slot, uint16_t low, uint16_t high) {
  NVMC_CONFIG = MAY_PROGRAM;
  *slot = (uint32_t)high << 16 | low;
  NVMC_CONFIG = READ_ONLY;
}

static void mark(Page page, uint16_t status) { program(page, status, 0xFFFF); }

static int append(Page page, uint16_t key, uint16_t value) {
  for (int slot = 1; slot < SLOTS; slot++) {
    if (page[slot] != FREE) continue;
    program(&page[slot], value, 0xFFFF);
    program(&page[slot], 0xFFFF, key);
    return 1;
  }
  return 0;
}

static void copy_value(Page from, Page to, uint16_t key) {
  int slot = SLOTS - 1;
  while (slot && from[slot] >> 16 != key) slot--;
  if (slot) append(to, key, from[slot]);
}

static void transfer(Page from, Page to, uint16_t key, uint16_t value) {
  mark(to, RECEIVE);
  append(to, key, value);
  for (unsigned i = 0; i < sizeof keys / sizeof *keys; i++) {
    if (keys[i] != key) copy_value(from, to, keys[i]);
  }
  erase(from);
  mark(to, VALID);
}

void store_format(void) {
  erase(pages[0]);
  mark(pages[0], VALID);
  erase(pages[1]);
}

void store_write(uint16_t key, uint16_t value) {
  int active = (uint16_t)pages[0][0] == VALID ? 0 : 1;
  if (!append(pages[active], key, value)) transfer(pages[active], pages[1 - active], key, value);
}
