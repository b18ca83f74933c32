import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { generatedFiles, ROOT } from '../../scripts/docs/generated';
import { SCHEMES } from '../../src/schemes/registry';
import { folderWith } from '../support/cli';

const read = (file: string) => fs.readFileSync(path.join(ROOT, file), 'utf8');

describe('the docs and samples', () => {
  it('hold what the code generates; if not, run npm run docs', () => {
    assert.deepEqual(
      generatedFiles().flatMap(([file, content]) => (read(file) === content ? [] : file)),
      [],
    );
  });

  it('link only to files that exist', () => {
    const pages = fs.readdirSync(path.join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`);
    const broken = ['README.md', ...pages.filter((name) => name.endsWith('.md'))].flatMap((page) =>
      [...read(page).matchAll(/\]\((?!https?:)([^)#]+)[^)]*\)/g)]
        .filter(([, target]) => !fs.existsSync(path.join(ROOT, page, '..', target)))
        .map(([, target]) => `${page}: ${target}`),
    );
    assert.deepEqual(broken, []);
  });

  it('have a sample of each scheme that holds values, and whose layout is valid', () => {
    const run = folderWith();
    for (const { id } of SCHEMES) {
      const [dump, layout] = ['.hex', '.flash.yaml'].map((ending) => path.join(ROOT, 'samples', id + ending));
      const [region] = run.flashlens('inspect', dump, '--layout', layout, '--json').json[0].regions;
      assert.deepEqual([region.scheme, Object.keys(region.values).length > 0], [id, true]);
      assert.equal(run.flashlens('validate', layout).status, 0, id);
    }
  });
});
