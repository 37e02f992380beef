// The environment of a round's process: the user's, without what would change the timings unseen.

/** Node's options that a table may need in order to load. The others are profilers, inspectors, and V8's settings. */
const LOADING =
  /^(?:-r|-C|--(?:require|import|loader|conditions|preserve-symlinks.*|experimental-(?!.*(?:coverage|inspect)).*|no-warnings|no-deprecation|disable-warning|disable-wasm-trap-handler|icu-data-dir|.*openssl.*))$/;
const PRELOADS = /^(?:-r|--require|--import|--(?:experimental-)?loader)$/;
const LEFT_OUT = [
  'NODE_V8_COVERAGE',
  'VSCODE_INSPECTOR_OPTIONS',
  'NODE_INSPECT_RESUME_ON_START',
  'NODE_DEBUG',
  'NODE_DEBUG_NATIVE',
];
/** These may be what the user means to measure, so they stay. */
const NAMED = /^(?:LD_PRELOAD|LD_AUDIT|LD_PROFILE|DYLD_INSERT_LIBRARIES|GLIBC_TUNABLES|MALLOC_\w+)$/;

/** Each option with the value that follows it. */
function optionsIn(text: string): { name: string; words: string }[] {
  const options: { name: string; words: string }[] = [];
  for (const [word] of text.matchAll(/(?:"(?:\\.|[^"\\])*"|\S)+/g)) {
    const last = options.at(-1);
    if (last && !/^"?-/.test(word)) last.words += ` ${word}`;
    else options.push({ name: word.replace(/^"|=.*|"$/g, '').replaceAll('_', '-'), words: word });
  }
  return options;
}

export function roundEnvironment(env: NodeJS.ProcessEnv = process.env): { env: NodeJS.ProcessEnv; warnings: string[] } {
  const options = optionsIn(env.NODE_OPTIONS ?? '');
  const kept = options.filter(({ name }) => LOADING.test(name));
  const inOptions = (some: typeof options): string[] => some.map(({ name }) => `${name} in NODE_OPTIONS`);
  const leftOut = [
    ...inOptions(options.filter((option) => !kept.includes(option))),
    ...LEFT_OUT.filter((name) => env[name]),
  ];
  const named = [
    ...inOptions(kept.filter(({ name }) => PRELOADS.test(name))),
    ...Object.keys(env).filter((name) => NAMED.test(name) && env[name]),
  ];
  return {
    env: {
      ...env,
      // Node puts NODE_V8_COVERAGE back unless the name is there.
      ...Object.fromEntries(LEFT_OUT.map((name) => [name, undefined])),
      NODE_OPTIONS: kept.map(({ words }) => words).join(' ') || undefined,
      // Node would read these certificates at every start, and a round process uses no network.
      NODE_EXTRA_CA_CERTS: undefined,
    },
    warnings: [
      leftOut.length > 0 && `Kept out of the workers, since it could change the timings: ${leftOut.join(', ')}.`,
      named.length > 0 &&
        `The workers ran with ${named.join(', ')}, which can change the timings. Unset it, unless it is meant.`,
    ].filter((warning) => typeof warning === 'string'),
  };
}
