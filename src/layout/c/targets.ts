// How each family's compilers lay out data.

/** Sizes are in bytes. What is absent differs between the target's compilers or their options. */
export interface Target {
  id: string;
  title: string;
  /** Its parts and compilers, for a picker. */
  detail: string;
  int: number;
  /** The most that any type is aligned to. */
  align: number;
  isCharSigned: boolean;
  double?: number;
  pointer?: number;
  /** The least that an enum takes. */
  enum?: number;
  /** `aligned` fields stay within a unit of their type; with `arm`, unnamed ones also align the struct. */
  bitFields?: 'arm' | 'aligned' | 'tight';
}

const WIDE = { int: 4, align: 8, isCharSigned: false, double: 8, pointer: 4 };

export const TARGETS: readonly Target[] = [
  {
    id: 'arm',
    title: '32-bit Arm',
    detail: 'Cortex-M with arm-none-eabi-gcc: short enums',
    ...WIDE,
    enum: 1,
    bitFields: 'arm',
  },
  {
    id: '32-bit',
    title: 'Other 32-bit',
    detail: 'ESP32, RISC-V, PIC32: 4-byte enums',
    ...WIDE,
    enum: 4,
    bitFields: 'aligned',
  },
  {
    id: '16-bit',
    title: '16-bit',
    detail: 'MSP430, PIC24, dsPIC: aligned to 2 bytes',
    int: 2,
    align: 2,
    isCharSigned: true,
    enum: 2,
    bitFields: 'aligned',
  },
  {
    id: 'avr',
    title: '8-bit AVR',
    detail: 'avr-gcc: no padding',
    int: 2,
    align: 1,
    isCharSigned: true,
    double: 4,
    pointer: 2,
    enum: 2,
    bitFields: 'tight',
  },
  {
    id: '8-bit',
    title: 'Other 8-bit',
    detail: 'PIC18, HC08, S08, and also S12: no padding',
    int: 2,
    align: 1,
    isCharSigned: false,
  },
];
