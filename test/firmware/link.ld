/* QEMU's microbit: an nRF51 with 256 KiB of flash in pages of 1 KiB. */
MEMORY
{
  FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 64K
  STORE (r)  : ORIGIN = 0x00010000, LENGTH = 2K
  RAM (rw)   : ORIGIN = 0x20000000, LENGTH = 16K
}

ENTRY(main)
stack_top = ORIGIN(RAM) + LENGTH(RAM);

SECTIONS
{
  .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } > FLASH
  .store (NOLOAD) : { _store_start = .; KEEP(*(.store)) } > STORE
}
