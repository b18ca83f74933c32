// Findings as SARIF 2.1.0, which code-scanning services show at their lines.
import type { TextProblem } from '../../layout/yaml';
import { CODES } from './codes';

const LEVELS = { error: 'error', warning: 'warning', info: 'note' };

export function sarifOf(layouts: { uri: string; findings: TextProblem[] }[], version: string): object {
  const used = new Set(layouts.flatMap(({ findings }) => findings.map(({ code }) => code)));
  const rules = Object.entries(CODES)
    .filter(([id]) => used.has(id))
    .map(([id, text]) => ({ id, shortDescription: { text } }));
  const results = layouts.flatMap(({ uri, findings }) =>
    findings.map(({ code, severity, message, line, column, endLine, endColumn }) => {
      const region = { startLine: line, startColumn: column, endLine, endColumn };
      const locations = [{ physicalLocation: { artifactLocation: { uri }, region } }];
      return { ruleId: code, level: LEVELS[severity], message: { text: message }, locations };
    }),
  );
  const tool = { driver: { name: 'Flashlens', version, rules } };
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool, columnKind: 'utf16CodeUnits', results }],
  };
}
