const cell = (text: unknown) => String(text).replaceAll('|', '\\|').replaceAll('\n', ' ');

export const table = (head: string[], rows: unknown[][]) =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.map(cell).join(' | ')} |`).join('\n');

/** Replaces what stands between `<!-- name -->` and `<!-- /name -->`, for each name that the page has. */
export function fillIn(page: string, blocks: Record<string, () => string>) {
  return page.replace(/<!-- ([\w-]+) -->\n.*?<!-- \/\1 -->/gs, (whole, name) =>
    blocks[name] ? `<!-- ${name} -->\n\n${blocks[name]()}\n\n<!-- /${name} -->` : whole,
  );
}
