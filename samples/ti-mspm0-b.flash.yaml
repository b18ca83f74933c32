# TI MSPM0 type B. The dump is simulated: power failed during a write.
version: 1
device: MSPM0G3507
regions:
  - name: settings
    scheme: ti-mspm0-b
    base: 0x0001E000
    size: 0x1800
    variables:
      0: { name: bootCount, type: u16 }
      1: { name: mode, type: u16, enum: { 0: standby, 1: eco, 2: boost } }
      2: { name: setpoint, type: i16, scale: 0.1, unit: °C }
