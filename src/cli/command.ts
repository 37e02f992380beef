import type { Options } from 'yargs';
import type { Options as Settings } from '../plan/options.ts';
import { printable } from '../report/terminal/text.ts';

export const EXIT = { fine: 0, regression: 1, badInput: 2, failed: 3, interrupted: 130 } as const;

export interface Terminal {
  /** The command's data. */
  out(text: string): void;
  /** Progress and warnings. */
  err: NodeJS.WritableStream & { isTTY?: boolean };
  signal: AbortSignal;
}

/** Flags by their camel-case names, and the words that are not flags. */
export interface Arguments {
  flags: Record<string, unknown>;
  /** The flags that a config could hold too, once checked. */
  settings: Settings;
  words: string[];
  json: boolean;
}

export interface Command {
  name: string;
  /** Its words, as in "BASE NEW", and how few and how many it takes. */
  words: [usage: string, min: number, max: number];
  summary: string;
  options: Record<string, Options>;
  examples: [command: string, meaning: string][];
  run(given: Arguments, terminal: Terminal): Promise<number> | number;
}

export function say(terminal: Terminal, message: string): void {
  terminal.err.write(`${printable(message)}\n`);
}

export function warn(terminal: Terminal, warnings: readonly string[]): void {
  for (const warning of warnings) say(terminal, `Warning: ${warning}`);
}

/** Values are kept as written, and read by src/plan/options.ts, as a config's are. */
export const valued = (describe: string): Options => ({ type: 'string', requiresArg: true, describe });
export const booleanFlag = (describe: string): Options => ({ type: 'boolean', describe });
