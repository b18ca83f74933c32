// What a launch configuration tells about the firmware and the debug server. Each adapter has its own fields.
import type { Connection } from './connection';

/** The fields that name the ELF file in CDT, Cortex-Debug, PlatformIO, cppdbg, LLDB and probe-rs. */
const ELF_FIELDS = ['symbolFileName', 'symbolFiles', 'file', 'program', 'executable', 'programBinary'];
const NESTED_FIELDS = ['imageAndSymbols', 'coreConfigs'];

/** The file that the debugger takes its symbols from, which may be relative to `cwd`. */
export function launchedFile(launch: unknown): string | undefined {
  if (typeof launch === 'string') return launch || undefined;
  if (Array.isArray(launch)) return launchedFile(launch[0]);
  if (typeof launch !== 'object' || !launch) return undefined;
  const fields = launch as Record<string, unknown>;
  return [...NESTED_FIELDS, ...ELF_FIELDS].map((name) => launchedFile(fields[name])).find(Boolean);
}

const TOOLS = {
  jLink: /j-?link/i,
  pyOcd: /pyocd/i,
  espIdf: /esp-?idf|xtensa-esp|riscv32-esp/i,
};

export type Tool = keyof typeof TOOLS;

/** Only values count: some adapters add fields for every server that they know. */
export function toolsOf({ type, launch }: Pick<Connection, 'type' | 'launch'>): Tool[] {
  const texts = (value: unknown): string[] =>
    typeof value === 'object' && value ? Object.values(value).flatMap(texts) : [String(value)];
  // Cortex-Debug says which of its servers is in use.
  const words = [type, ...texts(launch.servertype && launch.servertype !== 'external' ? launch.servertype : launch)];
  return (Object.keys(TOOLS) as Tool[]).filter((tool) => words.some((word) => TOOLS[tool].test(word)));
}
