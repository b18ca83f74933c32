# NXP's AN11008 driver (flash_nvol.c 1.10), written out as a custom scheme.
# It shows a state kept in several flags, a checksum, and a boot in two stages.
# Every word is explained in docs/custom-scheme.md, and on hover in VS Code.
#
# One bug is left out, which the built-in nxp-an11008 has: after a boot that marks an
# initializing sector valid, the real driver puts its next record over the first one.
version: 1
device: LPC1768
lifetimeYears: 10
regions:
  - name: settings
    scheme: custom
    base: 0x6000
    params:
      # The boot ROM programs 256 bytes a call. The driver sends 0xFF for those
      # that it does not mean, so records can lie closer than that.
      pageSize: 4K
      pageCount: 2
      programSize: 256
      rewrite: clear-bits
      align: 16

      # Three flags, 16 bytes apart. A state gives a value for each.
      header:
        - { field: state, name: flag 1, size: 1 }
        - { field: padding, size: 15 }
        - { field: state, name: flag 2, size: 1 }
        - { field: padding, size: 15 }
        - { field: state, name: flag 3, size: 1 }
        - { field: padding, size: 15 }
      states:
        empty:        { role: spare,     value: [0xFF, 0xFF, 0xFF] }
        initializing: { role: receiving, value: [0xAA, 0xFF, 0xFF] }
        valid:        { role: live,      value: [0xAA, 0xAA, 0xFF] }
        invalid:      { role: retired,   value: [0xAA, 0xAA, 0xAA] }
        garbled:      { role: damaged }   # no value: any other flags

      record:
        - { field: constant, name: flag, size: 1, value: 0xAA }
        - { field: key, name: id, size: 2 }
        - { field: value, name: data, size: 12, fill: 0x00 }   # a shorter value is filled up
        - { field: checksum, size: 1, algorithm: negated-sum, covers: [id, data] }
      read:
        freeIfErased: [flag]    # whatever the rest of the slot holds
        stopsAt: free-slot
        stopsAfterKeys: 100     # MAX_VARIABLES
        wins: last
      write:
        skipUnchanged: true

      # "this" is the full sector, and "next" the other. With no write step,
      # the record that did not fit is written afterwards.
      transfer:
        - { erase: next, unless: empty }
        - { mark: next, as: initializing }
        - { copy: this, to: next }
        - { mark: this, as: invalid }
        - { mark: next, as: valid }
        - { erase: this }

      # The first row that fits applies; each sector is tried as "this", sector 0 first.
      boot:
        - why: its flags are none of the four states
          do:
            - { erase: all, if: garbled }
          continue: true        # and go on to the rows below

        # The driver runs its transfer here before it has built its table of ids.
        # That copies nothing, so these two rows have no copy step, and lose every value.
        - when: { this: valid, next: initializing }
          why: the driver repeats the transfer, but copies nothing
          do: &emptyTransfer
            - { erase: next, unless: empty }
            - { mark: next, as: initializing }
            - { mark: this, as: invalid }
            - { mark: next, as: valid }
            - { erase: this }
        - when: { this: invalid, next: empty }
          why: the driver repeats the transfer, but copies nothing
          do: *emptyTransfer

        - when: { this: valid }
          do:
            - { erase: next, unless: empty }

        - when: { this: initializing }
          why: the driver takes the copy as whole
          do:
            - { erase: next, unless: empty }
            - { mark: this, as: valid }

        # Both empty, or both invalid.
        - why: a new store starts in sector 0
          do:
            - { erase: all, unless: empty }
            - { mark: 0, as: valid }

    variables:
      1: { name: bootCount, type: u32, writesPerDay: 20 }
      2: { name: runMinutes, type: u32, writesPerDay: 100 }
      0x1234: { name: serial, type: "string[12]" }
