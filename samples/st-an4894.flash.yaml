# ST AN4894. The dump is simulated: power failed during a write.
version: 1
device: STM32L432KC
regions:
  - name: settings
    scheme: st-an4894
    base: 0x0803E000
    size: 0x2000
    params: { variableCount: 100 }
    variables:
      1: { name: bootCount, type: u16 }
      2: { name: mode, type: u16, enum: { 0: standby, 1: eco, 2: boost } }
      3: { name: setpoint, type: i16, scale: 0.1, unit: °C }
