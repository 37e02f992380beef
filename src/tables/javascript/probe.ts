// A JavaScript table reports its probes by calling `probe`. It is counted as it is written, and timed from a copy without those calls.

/** The tally is a global, since the table may import another copy of this package than the one that runs it. */
const TALLY = Symbol.for('hashbench.probes');
const holder = globalThis as { [TALLY]?: { probes: number } };
holder[TALLY] ??= { probes: 0 };

/** The probes on this thread since it was last set to 0. */
export const tally = holder[TALLY];

/** Counts one slot, node or bucket that the table has examined. hashbench removes these calls from the code that it times. */
export function probe(): void {
  tally.probes++;
}

/** Matches an `import` or a `require` of `probe`, and captures the other name that it may be given. */
const IMPORTED =
  /\{[^{}]*?\bprobe\b(?:(?:\s+as\s|\s*:)\s*([\w$]+))?[^{}]*\}\s*(?:from|=\s*require\()\s*['"]hashbench['"]/;

export const callsProbe = (script: string): boolean => IMPORTED.test(script);

/** Replaces each call by an expression that does nothing. A method of the same name, and its definition, are left alone. */
export function withoutProbes(script: string): string {
  const [imported, name = 'probe'] = IMPORTED.exec(script) ?? [];
  const call = new RegExp(`(?<![\\w$.#])${name.replaceAll('$', '\\$')}\\(\\s*\\)(?![ \\t]*(?:\\{|:[^;\\n]*\\{))`, 'g');
  return imported ? script.replaceAll(call, 'void 0') : script;
}
