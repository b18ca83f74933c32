/* Fills the first page to its last slot, makes the write that starts a transfer, and then idles. */
#include "store.h"

static void checkpoint(void) {}

int main(void) {
  /* QEMU's flash starts as zeros. */
  store_format();
  store_write(MODE, 1);
  for (int setpoint = 3; setpoint <= 215; setpoint++) store_write(SETPOINT, setpoint);
  for (int boots = 1; boots <= 41; boots++) store_write(BOOT_COUNT, boots);
  checkpoint();
  store_write(BOOT_COUNT, 42);
  store_write(MODE, 2);
  checkpoint();
  for (;;) __asm__("wfi");
}

/* No variable lives in RAM, so there is nothing to set up before main. */
extern char stack_top[];
__attribute__((section(".vectors"))) const void *const vectors[] = {stack_top, main};
