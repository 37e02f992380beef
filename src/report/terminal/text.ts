const CONTROLS = /[\p{Cc}\p{Bidi_Control}]/gu;

/** Control characters in a user's text would move the cursor, reverse what follows, or start a line that a CI system obeys. */
export function printable(text: string): string {
  return text.replaceAll(CONTROLS, (character) => JSON.stringify(character).slice(1, -1).replace(CONTROLS, '?'));
}

/** Rows in columns. `right` has an "r" for each column that is aligned to the right. */
export function columns(rows: readonly (readonly string[])[], right = ''): string[] {
  const cells = rows.map((row) => row.map(printable));
  const width = (column: number): number =>
    cells.reduce(
      (max, row) => Math.max(max, column === row.length - 1 && right[column] !== 'r' ? 0 : (row[column]?.length ?? 0)),
      0,
    );
  const widths = Array.from({ length: Math.max(0, ...cells.map((row) => row.length)) }, (_, column) => width(column));
  return cells.map((row) =>
    `  ${row.map((cell, column) => cell[right[column] === 'r' ? 'padStart' : 'padEnd'](widths[column] ?? 0)).join('  ')}`.trimEnd(),
  );
}

/** Columns under their headings, or nothing where there are no rows. */
export function headed(head: readonly string[], rows: readonly (readonly string[])[], right = ''): string[] {
  return rows.length > 0 ? columns([head, ...rows], right) : [];
}

/** Paragraphs of lines, without the empty ones. */
export function paragraphs(...blocks: (readonly string[] | false | undefined)[]): string {
  return `${blocks.flatMap((block) => (block && block.length > 0 ? block.map(printable).join('\n') : [])).join('\n\n')}\n`;
}

/** The columns that a line should stay within. */
export const WIDTH = 120;

/** Sentences, as many to a line as fit, so that a terminal seldom has to break one. */
export function packed(parts: readonly string[], indent = ''): string[] {
  const lines: string[] = [];
  for (const part of parts) {
    const last = lines.at(-1);
    if (last && last.length + 1 + part.length <= WIDTH) lines[lines.length - 1] = `${last} ${part}`;
    else lines.push(indent + part);
  }
  return lines;
}

export const indented = (lines: readonly string[]): string[] =>
  lines.map((line) => (line.startsWith('  ') ? line : `  ${line}`));

export function titled(title: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [title, ...indented(lines)] : [];
}

export const widthOf = (lines: readonly string[]): number => Math.max(0, ...lines.map((line) => line.length));
