# TI SPMA078. The dump is simulated: power failed during a write.
version: 1
regions:
  - name: settings
    scheme: ti-spma078
    base: 0x0
    size: 0x1800
    variables:
      0: { name: bootCount, type: u16 }
      1: { name: mode, type: u16, enum: { 0: standby, 1: eco, 2: boost } }
