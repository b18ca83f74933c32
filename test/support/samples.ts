import fs from 'node:fs';
import path from 'node:path';
import { imageFile } from '../../src/analysis/imageFile';
import { layoutText } from '../../src/layout/edit';
import { ROOT } from './cli';
import { recorded } from './corpus';

/** A bundled sample as the files of a workspace. */
export function sampleFiles(scheme: string, name = 'unit.hex') {
  const read = (ending: string) => fs.readFileSync(path.join(ROOT, 'samples', scheme + ending), 'utf8');
  return { [name]: read('.hex'), 'board.flash.yaml': read('.flash.yaml') };
}

/** A recorded case of a vendor's driver as the files of a workspace. */
export function recordedFiles(configuration: string, name: string, file = 'unit.hex') {
  const { region, image } = recorded(configuration);
  return { [file]: imageFile([{ region, bytes: image(name) }], file), 'board.flash.yaml': layoutText([region]) };
}
