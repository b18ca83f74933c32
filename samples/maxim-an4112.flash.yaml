# Maxim AN4112. The dump is simulated: power failed during a write.
version: 1
regions:
  - name: settings
    scheme: maxim-an4112
    base: 0xFC00
    size: 0x800
    variables:
      1: { name: bootCount, type: u16 }
      2: { name: mode, type: u16, enum: { 0: standby, 1: eco, 2: boost } }
      3: { name: setpoint, type: i16, scale: 0.1, unit: °C }
