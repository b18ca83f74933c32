import { modelOf, type Region } from '../../src/layout/region';
import { variableSchema } from '../../src/layout/values/variable';
import type { ValueSize } from '../../src/schemes/scheme';
import { regionOf } from './regions';

export interface Storage {
  size?: ValueSize;
  endian?: 'little' | 'big';
}

/** A region whose key 1 is this variable, on a driver that stores values of any size unless told otherwise. */
export function regionWith(
  variable: object,
  { size = { min: 0, max: 4096 }, endian = 'little' }: Storage = {},
): Region {
  const region = { ...regionOf('st-an2594'), variables: { 1: variableSchema.parse({ name: 'x', ...variable }) } };
  const model = modelOf(region);
  Object.assign(model, { endian, keys: { ...model.keys, valueSize: () => size } });
  return region;
}
