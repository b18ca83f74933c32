# ESP-IDF NVS. The dump is simulated: power failed during a write.
version: 1
regions:
  - name: settings
    scheme: esp-idf-nvs
    base: 0x9000
    size: 0x3000
    params: { pageCount: 3 }
    variables:
      app/bootCount: { type: u16 }
      app/mode: { type: u16, enum: { 0: standby, 1: eco, 2: boost } }
      app/setpoint: { type: i16, scale: 0.1, unit: °C }
