# ST AN5991. The dump is simulated: power failed during a write.
version: 1
regions:
  - name: settings
    scheme: st-an5991
    base: 0x08F00000
    size: 0x8000
    variables:
      1: { name: bootCount, type: u16 }
      2: { name: mode, type: u16, enum: { 0: standby, 1: eco, 2: boost } }
      3: { name: setpoint, type: i16, scale: 0.1, unit: °C }
