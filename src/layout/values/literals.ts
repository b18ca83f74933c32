// Numbers, dates and quoted text, as people type them.

/** Decimal, `0x` or `0b`, of any size. */
export function parseInteger(text: string): bigint | undefined {
  const match = /^([+-]?)(0x[\da-f]+|0b[01]+|\d+)$/i.exec(text.replaceAll('_', ''));
  if (!match) return undefined;
  return match[1] === '-' ? -BigInt(match[2]) : BigInt(match[2]);
}

export function parseReal(text: string): number | undefined {
  if (/^(NaN|[+-]?(Infinity|(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?))$/.test(text)) return Number(text);
  const whole = parseInteger(text);
  return whole === undefined ? undefined : Number(whole);
}

const DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d{1,3})?)?))? ?(?:Z|UTC|([+-]\d\d:\d\d))?$/;

/** Milliseconds since 1970. A date with no zone is in UTC, so that it means the same on every machine. */
export function parseDate(text: string): number | undefined {
  const [, day, time = '00:00', zone = 'Z'] = DATE.exec(text) ?? [];
  const moment = Date.parse(`${day}T${time}${zone}`);
  // Date.parse takes 31 February for a day in March.
  return Number.isNaN(moment) || !new Date(day).toISOString().startsWith(day) ? undefined : moment;
}

/** The text inside JSON's quotes; other text as it is. */
export function unquote(text: string): string {
  try {
    return text.startsWith('"') ? JSON.parse(text) : text;
  } catch {
    return text;
  }
}
