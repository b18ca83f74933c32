# ST AN2594. The dump is simulated: power failed during a write.
version: 1
device: STM32F103C8
regions:
  - name: settings
    scheme: st-an2594
    base: 0x0800F800
    size: 0x800
    params: { pageSize: 1024, keys: [0x5555, 0x6666, 0x7777] }
    variables:
      0x5555: { name: bootCount, type: u16 }
      0x6666: { name: mode, type: u16, enum: { 0: standby, 1: eco, 2: boost } }
      0x7777: { name: setpoint, type: i16, scale: 0.1, unit: °C }
