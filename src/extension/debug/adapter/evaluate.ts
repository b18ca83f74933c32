// Asks the debugger where the target stopped, and where symbols and variables lie.
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Command, Halt } from './connection';

/** A row of the Variables or Watch view. */
export type Variable = Partial<Omit<DebugProtocol.Variable, 'variablesReference'>>;

export interface Frame {
  id?: number;
  /** As in "store.c:43"; the function's name if there is no source. */
  place?: string;
}

async function bodyOf<Body>(halt: Halt, command: Command, args: object): Promise<Partial<Body>> {
  const outcome = await halt.ask<Body>(command, args);
  return (outcome.kind === 'answered' && outcome.body) || {};
}

async function askTopFrame(halt: Halt): Promise<DebugProtocol.StackFrame | undefined> {
  const threadId =
    halt.threadId ?? (await bodyOf<DebugProtocol.ThreadsResponse['body']>(halt, 'threads', {})).threads?.[0]?.id;
  if (threadId === undefined) return undefined;
  const args = { threadId, startFrame: 0, levels: 1 };
  return (await bodyOf<DebugProtocol.StackTraceResponse['body']>(halt, 'stackTrace', args)).stackFrames?.[0];
}

export async function topFrame(halt: Halt): Promise<Frame> {
  const frame = halt.frame ?? (await askTopFrame(halt));
  if (!frame) return {};
  const file = (frame.source?.name ?? frame.source?.path)?.split(/[/\\]/).at(-1);
  return { id: frame.id, place: file ? `${file}:${frame.line}` : frame.name };
}

/** An assignment or a call could change the target. */
export function mayWrite(expression: string): boolean {
  const afterCasts = expression.replace(/\((?:[\w ]*\b(?:\w+_t|int|long|short|char)|[\w ]+\*)[ *]*\)/g, '+');
  return /[=\n\r;]|\+\+|--/.test(expression) || /[\w)\]]\s*\(/.test(afterCasts.replace(/\bsizeof\b/g, '+'));
}

/** In any of GDB's radixes. A complaint may come as a success and hold digits, so the whole text must be the number. */
function wholeNumber(text: unknown): number | undefined {
  const digits = String(text).trim();
  if (!/^(0x[\da-f]+|0[0-7]*|[1-9]\d*)$/i.test(digits)) return undefined;
  const value = Number(digits.replace(/^0(?=\d)/, '0o'));
  return Number.isSafeInteger(value) ? value : undefined;
}

/** The cast makes GDB print a bare number. Several adapters refuse without a frame. */
export async function evaluateNumber(halt: Halt, expression: string, frameId?: number): Promise<number | undefined> {
  if (mayWrite(expression)) return undefined;
  const args: DebugProtocol.EvaluateArguments = {
    // CodeLLDB takes C only after this prefix.
    expression: `${halt.type === 'lldb' ? '/nat ' : ''}(unsigned long)${expression}`,
    frameId: frameId ?? (await topFrame(halt)).id,
    context: 'watch',
  };
  return wholeNumber((await bodyOf<DebugProtocol.EvaluateResponse['body']>(halt, 'evaluate', args)).result);
}

/** Where an array or a struct lies, or where a pointer or a number points. Only the former has a size. */
export async function locateVariable(
  halt: Halt,
  { name = '', evaluateName = name, type = '', value = '', memoryReference = '' }: Variable,
  frameId?: number,
): Promise<{ address?: number; size?: number }> {
  const evaluate = (expression: string): Promise<number | undefined> => evaluateNumber(halt, expression, frameId);
  const isPointer =
    /\*[\s\w]*$|\(\*\)/.test(type) || /^[&\d]/.test(evaluateName) || /^0x[\da-f]+( <.*>)?$/i.test(value);
  // A reference may be an expression.
  const referred = wholeNumber(memoryReference.replace(/^0+(?=\d)/, ''));
  if (isPointer) return { address: (await evaluate(`(${evaluateName})`)) ?? referred };
  const address = referred ?? (await evaluate(`&(${evaluateName})`));
  return address === undefined ? {} : { address, size: (await evaluate(`sizeof(${evaluateName})`)) || undefined };
}
