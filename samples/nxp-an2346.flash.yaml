# NXP AN2346. The dump is simulated: power failed during a write.
version: 1
regions:
  - name: settings
    scheme: nxp-an2346
    base: 0xF040
    size: 0x40
    variables:
      0:
        name: settings
        members:
          - { name: mode, type: u16, enum: { 0: standby, 1: eco, 2: boost } }
          - { name: bootCount, type: u16 }
          - { name: setpoint, type: i16, scale: 0.1, unit: °C }
