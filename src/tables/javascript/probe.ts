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
/** Matches one of the whole package, and captures its name. */
const PACKAGE_IMPORTED = /(?:\*\s*as\s+([\w$]+)\s+from|(?<![\w$])([\w$]+)\s*=\s*require\()\s*['"]hashbench['"]/;

/** What a script calls `probe`, such as "probe", "count" or "hashbench.probe". */
function listProbeNames(script: string): string[] {
  const [imported, name = 'probe'] = IMPORTED.exec(script) ?? [];
  const [, namespace, required] = PACKAGE_IMPORTED.exec(script) ?? [];
  const whole = namespace ?? required;
  return [...(imported ? [name] : []), ...(whole && script.includes(`${whole}.probe`) ? [`${whole}.probe`] : [])];
}

export const callsProbe = (script: string): boolean => listProbeNames(script).length > 0;

/** Replaces each call by an expression that does nothing. A method of the same name, and its definition, are left alone. */
export function withoutProbes(script: string): string {
  const names = listProbeNames(script).map((name) => name.replaceAll(/[$.]/g, '\\$&'));
  const call = new RegExp(`(?<![\\w$.#])(?:${names.join('|')}) *\\(\\s*\\)(?![ \\t]*(?:\\{|:[^;\\n]*\\{))`, 'g');
  return names.length > 0 ? script.replaceAll(call, 'void 0') : script;
}
