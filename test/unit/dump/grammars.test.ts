import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from '../../support/cli';
import { textOf } from './samples';

interface Rule {
  match: string;
  name?: string;
  captures?: Record<string, { name: string }>;
}

/** The grammars use only flat `match` rules in the syntax that JavaScript shares, so this much of TextMate will do. */
function tokenizer(language: string): (line: string) => string[] {
  const file = path.join(ROOT, `syntaxes/${language}.tmLanguage.json`);
  const rules: Rule[] = JSON.parse(fs.readFileSync(file, 'utf8')).patterns;
  const patterns = rules.map((rule) => new RegExp(rule.match, 'y'));
  return (line) => {
    const tokens: string[] = [];
    for (let at = 0; at < line.length;) {
      const matches = patterns.map((pattern) => Object.assign(pattern, { lastIndex: at }).exec(line));
      const index = matches.findIndex(Boolean);
      const match = matches[index];
      at += match?.[0].length || 1;
      if (!match) continue;
      for (const [group, { name }] of Object.entries(rules[index].captures ?? { 0: rules[index] })) {
        if (match[+group]) tokens.push(`${name?.split('.').at(-2)} ${match[+group]}`);
      }
    }
    return tokens;
  };
}

describe('the grammars', () => {
  const CASES = [
    [
      'intel-hex',
      ':02F800000102FF',
      'record :,length 02,address F800,type 00,data 0102,checksum FF',
      ':02F8O0',
      'objcopy.hex',
    ],
    [
      's-record',
      'S2050100001122',
      'record S,type 2,length 05,address 010000,data 11,checksum 22',
      'S205010',
      'objcopy.srec',
    ],
    ['ti-txt', '@F800 0a', 'record @,address F800,data 0a', '0O', 'srec_cat-ti.txt'],
  ];
  for (const [language, line, fields, broken, sample] of CASES) {
    it(`${language} names the fields, and marks only a malformed line`, () => {
      const tokenize = tokenizer(language);
      const isMarked = (text: string) =>
        tokenize(text).some((token) => token === `record ${text}` || token.startsWith('illegal'));
      assert.equal(tokenize(line).join(), fields);
      assert.ok(isMarked(broken));
      assert.deepEqual(textOf(sample).split(/\r?\n/).filter(isMarked), []);
    });
  }
});
