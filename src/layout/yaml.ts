// The one reader of YAML and JSON files: it checks them against a schema, and puts each problem at its value.
import { isCollection, LineCounter, parseDocument, type ParsedNode, type YAMLError } from 'yaml';
import type * as z from 'zod';
import type { Problem } from '../dump/problem';
import { decodeText, isLegacyText } from '../dump/text';
import { checkValue } from './issues';
import type { Fix, Path, Remark, Target } from './remark';
import { TOO_DEEP, TreeBuilder, TreeError, type Tree } from './tree';

/** Lines and columns count from 1, and the end is just past the last character. */
export interface Place {
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

export type TextProblem = Problem & Place & { fixes?: Fix[] };

export interface YamlOptions {
  /** Starts each problem's code, as `layout` does in `layout.unknown-field`. */
  kind: string;
  /** Fields that are read as the text typed, so that the hex `0012` does not become twelve. */
  verbatim?: readonly string[];
}

/** `value` is absent if anything is wrong. `yaml` places the problems that later checks find. */
export function readYaml<T>(
  content: string | Uint8Array,
  schema: z.ZodType<T>,
  options: YamlOptions,
): { value?: T; problems: TextProblem[]; yaml: YamlFile } {
  const yaml = new YamlFile(content, options);
  const value = yaml.root && yaml.check(schema);
  return { value: yaml.problems.length ? undefined : value, problems: yaml.problems, yaml };
}

export class YamlFile {
  readonly text: string;
  /** Absent when the text cannot be read as YAML. */
  readonly root?: Tree;
  /** Grows with each `check` and `report`. */
  readonly problems: TextProblem[] = [];
  private readonly lines = new LineCounter();
  private readonly kind: string;

  constructor(content: string | Uint8Array, { kind, verbatim = [] }: YamlOptions) {
    this.text = typeof content === 'string' ? content : decodeText(content);
    this.kind = kind;
    this.root = this.read(new TreeBuilder(verbatim));
    if (typeof content !== 'string' && isLegacyText(content)) this.warnOfCodePage();
  }

  /** The schema's output for the value at `path`, or for one that stands in for it; undefined if it does not fit. */
  check<T>(schema: z.ZodType<T>, path: Path = [], value = this.at(path)?.value): T | undefined {
    const { data, complaints } = checkValue(schema, value, path);
    for (const { code, ...rest } of complaints)
      this.report({ code: `${this.kind}.${code}`, severity: 'error', ...rest });
    return data;
  }

  report(remark: Remark): void {
    this.problems.push(this.locate(remark));
  }

  locate({ path, onKey, ...problem }: Remark): TextProblem {
    return { ...problem, ...this.place({ path, onKey }) };
  }

  at(path: Path): Tree | undefined {
    return path.reduce<Tree | undefined>((tree, step) => tree?.children?.get(String(step)), this.root);
  }

  /** A value that is absent is shown at the nearest thing around it, and one of many lines at its key. */
  place({ path, onKey }: Target): Place {
    const tree = this.at(path);
    if (!tree?.node && !tree?.key) {
      return path.length ? this.place({ path: path.slice(0, -1), onKey: true }) : this.between(0, 0);
    }
    const [start, end] = tree.node?.range ?? [0, 0];
    const value = this.between(start, end);
    if (tree.key && (onKey || start === end || value.endLine > value.line)) return this.placeOf(tree.key);
    return isCollection(tree.node) && value.endLine > value.line ? this.restOfLine(start) : value;
  }

  /** The whole of a value, however many lines it takes. */
  extent(path: Path): Place {
    const [start, end] = this.at(path)?.node?.range ?? [0, 0];
    return this.between(start, start + this.text.slice(start, end).trimEnd().length);
  }

  private read(builder: TreeBuilder): Tree | undefined {
    try {
      // The library's own search for equal keys takes quadratic time.
      const options = { lineCounter: this.lines, prettyErrors: false, uniqueKeys: false, schema: 'core' };
      const { contents, errors } = parseDocument(this.text, { ...options, resolveKnownTags: false, merge: false });
      if (errors.length) return this.refuseSyntax(errors);
      const root = builder.build(contents);
      for (const { key, first } of builder.duplicates) {
        const message = `This key is already given on line ${this.placeOf(first).line}.`;
        this.refuse('duplicate-key', message, this.placeOf(key));
      }
      return root;
    } catch (error) {
      if (error instanceof TreeError) return this.refuse(error.code, error.message, this.placeOf(error.node));
      if (error instanceof RangeError) return this.refuse('too-complex', TOO_DEEP, this.between(0, 0));
      throw error;
    }
  }

  /** Western text seldom has two special characters in a row, save small letters; other code pages read as such runs. */
  private warnOfCodePage(): void {
    const runs = [...this.text.matchAll(/(?<!\S)#.*|\P{ASCII}{2,}/gu)];
    const odd = runs.find(([run]) => !/^#|^\p{Ll}{2}$/u.test(run));
    if (!odd) return;
    const message = 'The file is not UTF-8, and this text may be misread as Windows-1252. Save the file as UTF-8.';
    const place = this.between(odd.index, odd.index + odd[0].length);
    this.problems.push({ code: `${this.kind}.encoding`, severity: 'warning', message, ...place });
  }

  /** Only the first error is told: the rest mostly follow from it. */
  private refuseSyntax(errors: YAMLError[]): undefined {
    const exhausted = errors.find(({ code }) => code === 'RESOURCE_EXHAUSTION');
    const { code, message, pos } = exhausted ?? errors[0];
    const place = this.restOfLine(Math.min(pos[0], this.text.trimEnd().length));
    if (exhausted) return this.refuse('too-complex', TOO_DEEP, place);
    const cause = code === 'MULTIPLE_DOCS' ? 'The file must hold one document, and a second starts here' : message;
    return this.refuse('syntax', `This is not valid YAML. ${cause.slice(0, 160)}.`, place);
  }

  private refuse(code: string, message: string, place: Place): undefined {
    this.problems.push({ code: `${this.kind}.${code}`, severity: 'error', message, ...place });
  }

  private placeOf({ range }: ParsedNode): Place {
    return this.between(range[0], range[1]);
  }

  private restOfLine(start: number): Place {
    const end = this.text.indexOf('\n', start);
    return this.between(start, start + this.text.slice(start, end < 0 ? undefined : end).trimEnd().length);
  }

  private between(start: number, end: number): Place {
    const [from, to] = [this.lines.linePos(start), this.lines.linePos(end)];
    const [line, endLine] = [Math.max(from.line, 1), Math.max(to.line, 1)];
    return { line, column: Math.max(from.col, 1), endLine, endColumn: Math.max(to.col, 1) };
  }
}
