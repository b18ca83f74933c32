# TI MSPM0 type A. The dump is simulated: power failed during a write.
version: 1
device: MSPM0G3507
regions:
  - name: settings
    scheme: ti-mspm0-a
    base: 0x0001F000
    size: 0x800
    variables:
      0:
        name: settings
        members:
          - { name: mode, type: u16, enum: { 0: standby, 1: eco, 2: boost } }
          - { name: bootCount, type: u16 }
          - { name: setpoint, type: i16, scale: 0.1, unit: °C }
