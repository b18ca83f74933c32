import { defineScheme } from '../../scheme';
import { FINDINGS } from './findings';
import { driverModel } from './model';
import { noteModel } from './note/model';
import { probeNote } from './note/probe';
import { params } from './params';
import { probe } from './probe';

export const an4868 = defineScheme({
  id: 'nxp-an4868',
  title: 'NXP AN4868',
  description: 'MPC55xx, MPC56xx and MPC57xx: a ring of flash blocks with records aligned to ECC units',
  evidence: 'driver',
  findings: FINDINGS,
  variants: {
    fixed: { variant: 'fixed', dataSize: 6, pageSize: 2048 },
    note: { variant: 'note' },
  },
  params,
  configure: (given) => (given.variant === 'note' ? noteModel(given) : driverModel(given)),
  probe: (image) => [...probe(image), ...probeNote(image)],
});
