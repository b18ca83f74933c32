# ST AN2077. The dump is simulated: power failed during a write.
version: 1
regions:
  - name: settings
    scheme: st-an2077
    base: 0x400C0000
    size: 0x4000
    variables:
      0:
        name: settings
        members:
          - { name: mode, type: u16, enum: { 0: standby, 1: eco, 2: boost } }
          - { name: bootCount, type: u16 }
