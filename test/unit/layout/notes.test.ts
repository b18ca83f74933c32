import assert from 'node:assert/strict';
import fc from 'fast-check';
import { addNote, changeNote, notesName, parseNotes, removeNote } from '../../../src/layout/notes';

const FILE = `# Returned by a customer
version: 1
ticket: 4411
notes:
  - address: 0x0800F804 # page 0
    text: |
      Torn?
      # Ask the lab.
    author: kim
  - { address: 16, length: 4, text: 007 }
`;
const FIRST = { address: 0x0800f804, length: 1, text: 'Torn?\n# Ask the lab.\n' };
const SECOND = { address: 16, length: 4, text: '007' };
const NEW = { address: 0x9000, length: 2, text: 'Seen twice' };
const NEW_LINE = '  - { address: 0x9000, length: 2, text: Seen twice }\n';

describe('notes', () => {
  it('live beside the dump', () => assert.equal(notesName('a/unit.hex'), 'a/unit.hex.notes.yaml'));

  it('are read as typed, from text or from bytes', () => {
    for (const file of [FILE, new Uint8Array(Buffer.from(FILE))]) {
      assert.deepEqual(parseNotes(file), { notes: [FIRST, SECOND], problems: [] });
    }
    assert.deepEqual(parseNotes('# none yet'), { notes: [], problems: [] });
  });

  it('still show beside a bad entry, which is named by its line', () => {
    const { notes, problems } = parseNotes(FILE.replace('0x0800F804', 'here'));
    assert.deepEqual([notes, problems.map(({ line }) => line)], [[SECOND], [5]]);
  });

  it('start from no file, or from one with only a comment', () => {
    assert.equal(addNote('', NEW), `version: 1\nnotes:\n${NEW_LINE}`);
    assert.equal(addNote('# mine', NEW), `# mine\nversion: 1\nnotes:\n${NEW_LINE}`);
    assert.equal(removeNote(addNote('', NEW), NEW), 'version: 1\nnotes: []\n');
  });

  it('are added, changed and removed with comments and unknown fields kept', () => {
    assert.equal(addNote(FILE, NEW), FILE + NEW_LINE);
    assert.equal(changeNote(FILE, FIRST, { ...FIRST, text: 'Torn.' }), FILE.replace(/\|\n.*\n.*lab\./, 'Torn.'));
    assert.equal(changeNote(FILE, SECOND, { ...SECOND, length: 8 }), FILE.replace('length: 4', 'length: 8'));
    assert.equal(removeNote(FILE, FIRST), FILE.replace(/- address[^]*kim/, '# page 0'));
  });

  it('never overwrite a file that is malformed, newer or changed', () => {
    for (const text of ['notes: [', 'just text', 'regions: []', FILE.replace('16', '-1'), 'version: 2\nnotes: []']) {
      assert.throws(() => addNote(text, NEW), /left as it is\. Line \d+: /, text);
      assert.throws(() => removeNote(text, FIRST), /left as it is/);
    }
    assert.throws(() => changeNote(FILE, NEW, FIRST), /the file has changed/);
    assert.throws(() => addNote(FILE, { ...NEW, length: 0 }), /at least one byte/);
  });

  it('hold any text, in YAML and in JSON', () => {
    const text = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ maxLength: 200, size: 'max' }));
    const start = fc.constantFrom('', FILE, FILE.replaceAll('\n', '\r\n'), '{"version":1,"notes":[]}');
    const check = fc.property(start, text, text, (file, first, second) => {
      const [note, changed] = [first, second].map((one) => ({ ...NEW, text: one }));
      const { notes } = parseNotes(file);
      const edited = changeNote(addNote(file, note), note, changed);
      assert.deepEqual(parseNotes(edited), { notes: [...notes, changed], problems: [] });
      if (file) assert.equal(removeNote(edited, changed), file);
    });
    fc.assert(check, { seed: 8, numRuns: 150 });
  });
});
