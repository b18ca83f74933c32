version: 1
regions:
  - name: settings
    scheme: st-an2594
    base: _store_start
    params: { pageSize: 1024, keys: [0x5555, 0x6666, 0x7777] }
    variables:
      0x5555: { name: bootCount, type: u16 }
      0x6666: { name: mode, type: u16, enum: { 0: standby, 1: eco, 2: boost } }
      0x7777: { name: setpoint, type: i16, scale: 0.1, unit: °C }
