# ST's AN2594 driver (the standard peripheral library version), written out as a custom scheme.
# If your firmware runs a changed copy of that driver, start here and change the same things.
# Every word is explained in docs/custom-scheme.md, and on hover in VS Code.
version: 1
device: { base: 0x08000000, sectors: [{ size: 1K, count: 128 }], programSize: 2, cycles: 10000 }
lifetimeYears: 10
regions:
  - name: settings
    scheme: custom
    base: 0x08010000
    params:
      # The flash: two pages, programmed a halfword at a time.
      # A halfword that is already programmed takes nothing but 0x0000.
      pageSize: 1K
      pageCount: 2
      endian: little
      programSize: 2
      rewrite: zeros-only

      # What a page starts with, and what its state field can hold.
      header:
        - { field: state, size: 2 }
        - { field: padding, size: 2 }
      states:
        ERASED:  { role: spare,     value: 0xFFFF }
        RECEIVE: { role: receiving, value: 0xEEEE }
        VALID:   { role: live,      value: 0x0000 }
        OTHER:   { role: damaged }    # no value: any other header

      # Records follow the header.
      record:
        - { field: value, size: 2 }
        - { field: key, size: 2 }
      read:
        stopsAt: page-end             # a free slot does not end the search
        wins: last
      write:
        order: [value, key]           # so a record without its key is unfinished

      # VirtAddVarTab. A copy takes only these keys, in this order.
      keys: [0x5555, 0x6666, 0x7777]

      # When a record does not fit. "this" is the full page, and "next" the one after it.
      transfer:
        - { mark: next, as: RECEIVE }
        - { write: next }             # the record that did not fit
        - { copy: this, to: next }
        - { erase: this }
        - { mark: next, as: VALID }

      # Here "this" is page 0.
      format:
        - { erase: this }
        - { mark: this, as: VALID }
        - { erase: others }

      # EE_Init. The first row that fits applies; each page is tried as "this".
      boot:
        - when: { this: VALID, others: ERASED }
          why: a spare page must be blank
          do:
            - { erase: others }       # the Cube driver looks first: add "unless: blank"

        - when: { this: RECEIVE, others: ERASED }
          why: the transfer had copied everything
          do:
            - { erase: others }
            - { mark: this, as: VALID }

        - when: { this: VALID, next: RECEIVE }
          why: a transfer was cut short
          do:
            # The first slot holds the write that set the transfer off.
            - { copy: this, to: next, skip: { firstKeyOf: next } }
            - { mark: next, as: VALID }
            - { erase: this }

        # A list gives the states from page 0 up. This row is a bug of the driver's: it takes
        # a damaged page 1 for RECEIVE, but copies into page 0, which it then erases.
        - when: [VALID, OTHER]
          do:
            - { copy: 0, to: 0, skip: { firstKeyOf: 1 } }
            - { mark: 1, as: VALID }
            - { erase: 0 }

        # No "when": every other state.
        - do: [format]

      errors: { full: PAGE_FULL, refused: FLASH_ERROR_PG, noLivePage: NO_VALID_PAGE }

    variables:
      0x5555: { name: bootCount, type: u16, writesPerDay: 20 }
      0x6666: { name: mode, type: u16 }
      0x7777: { name: setpoint, type: u16 }
