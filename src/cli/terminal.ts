// Everything that the command prints passes through here, so text from a file cannot act on the terminal.
import { InputError, isError, type Problem, type Severity } from '../dump/problem';
import { printable } from '../dump/words';

export const EXIT = { finding: 1, failed: 2 } as const;

const COLOURS = { error: 31, warning: 33, info: 36, ok: 32, strong: 1, faint: 2 };
export type Style = keyof typeof COLOURS;

/** A reader such as `head` may close the pipe early; that is no failure. */
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') reportFailure('standard output', error);
  process.exit();
});

export function print(text = '', style?: Style): void {
  const coloured = style && process.stdout.isTTY && !process.env.NO_COLOR;
  process.stdout.write(coloured ? `\x1b[${COLOURS[style]}m${printable(text)}\x1b[0m\n` : `${printable(text)}\n`);
}

export function printJson(value: object): void {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  // Two writes, because joining would copy megabytes.
  process.stdout.write(JSON.stringify(value).replace(/[\x7f-\x9f]/g, escape));
  process.stdout.write('\n');
}

export function printTable(rows: readonly (readonly string[])[], indent = '  '): void {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, cell.length)));
  for (const row of cells) print((indent + row.map((cell, i) => cell.padEnd(widths[i])).join('  ')).trimEnd());
}

/** As `file:line: severity: message`, which editors and CI understand. */
export function reportProblems(file: string, problems: readonly Omit<Problem, 'code'>[]): void {
  for (const { line, severity, message } of problems) {
    process.stderr.write(`${printable(`${file}${line ? `:${line}` : ''}: ${severity}: ${message}`)}\n`);
  }
}

/** Stops a job whose problems have been printed already. */
export class AlreadyReported extends InputError {}

/** An `InputError` about a file other than the one being worked on. */
export class FileError extends InputError {
  constructor(
    readonly file: string,
    message: string,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  if (error instanceof InputError) return error.message;
  return `Flashlens failed unexpectedly: ${error instanceof Error ? error.message : String(error)}`;
}

export function reportFailure(file: string, error: unknown): void {
  process.exitCode = EXIT.failed;
  if (error instanceof AlreadyReported) return;
  reportProblems(error instanceof FileError ? error.file : file, [{ severity: 'error', message: messageOf(error) }]);
}

/** Makes the exit status 1 if any of these is an error, unless it is worse already. */
export function noteFindings(findings: readonly { severity: Severity }[]): void {
  if (findings.some(isError)) process.exitCode ||= EXIT.finding;
}
