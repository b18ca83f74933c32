# Maxim AN3771. The dump is simulated: power failed during a write.
version: 1
regions:
  - name: settings
    scheme: maxim-an3771
    base: 0x0
    size: 0x4000
    variables:
      0: { name: bootCount, type: u16 }
      1: { name: mode, type: u16, enum: { 0: standby, 1: eco, 2: boost } }
      2: { name: setpoint, type: i16, scale: 0.1, unit: °C }
