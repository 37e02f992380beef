// The width of a chart's text, estimated without a browser, so that a chart is laid out the same on the page and in a file.

export const FONT_PIXELS = 11;
/** The height of a line's box. */
export const LINE_PIXELS = 13;

/** In ems. They are those of DejaVu Sans, rounded up, which is as wide as a system's font gets. */
const WIDTHS: [RegExp, number][] = [
  [/[ijlIJ.,:;'|/\\ ·]/, 0.34],
  [/[frt()[\]!-]/, 0.42],
  [/[cksvxyz]/, 0.6],
  [/[mMW%@]/, 1],
  [/[w#&+<=>^~×]/, 0.85],
  [/[A-Z]/, 0.79],
  [/[ -~µ–]/, 0.64],
  [/[\p{Script=Latin}\p{Script=Greek}\p{Script=Cyrillic}]/u, 0.8],
];
const OTHER_WIDTH = 1.1;
export const BOLD_WIDENING = 1.18;

export function textWidth(text: string): number {
  let ems = 0;
  for (const character of text) ems += WIDTHS.find(([pattern]) => pattern.test(character))?.[1] ?? OTHER_WIDTH;
  return ems * FONT_PIXELS;
}

/** The widest line of these texts. */
export const widestLine = (texts: readonly string[]): number =>
  Math.max(0, ...texts.flatMap((text) => text.split('\n')).map(textWidth));

export const lineCount = (texts: readonly string[]): number =>
  Math.max(1, ...texts.map((text) => text.split('\n').length));

/** Breaks a text into lines of at most `pixels`: after a space, a hyphen or a slash, or else inside a word. */
export function wrapText(text: string, pixels: number): string {
  const words = text.replaceAll(/\s+/g, ' ').split(/(?<=[ /_-])/);
  const pieces = words.flatMap((word) => (textWidth(word.trimEnd()) > pixels ? [...word] : [word]));
  const lines: string[] = [];
  let line = '';
  for (const piece of pieces) {
    if (line && textWidth((line + piece).trimEnd()) > pixels) {
      lines.push(line.trimEnd());
      line = '';
    }
    line += piece;
  }
  return [...lines, line].join('\n');
}
