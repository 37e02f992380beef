// Runs each page's commands and programs, in order, in a folder where hashbench is installed, and checks what they print.
import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { cpus } from 'node:os';
import { basename, delimiter, dirname, resolve } from 'node:path';
import { expect } from 'vitest';
import { packagePath } from '../src/common/node/paths.ts';
import { readResult } from '../src/results/file.ts';
import { withHashbench } from './support/installed.js';
import { PAGES, readPage } from './support/manual.js';
import { withCompiler } from './support/needs.js';

/** These shorten each run, keep noise from deciding an exit code, and note each call. CI itself runs the README's `npm ci` and tests. */
const STAND_INS = {
  npx: `[[ $1 == --no ]] && shift
[[ $1 == hashbench ]] || exit 9
shift
call=$(mktemp -d "$CALLS/XXXXXX")
printf '%s\\n' "$PWD" "$@" >"$call/words"
[[ $1 =~ ^(run|ab)$ ]] && set -- "$@" --profile smoke --rounds 1
[[ $1 =~ ^(run|ab|compare)$ ]] && set -- "$@" --threshold 100000%
set -o pipefail
"$NODE" "$REMEMBERING" "$MAIN" "$@" | tee -p "$call/printed"`,
  npm: `case "$*" in ci | test | 'run test:tools') ;; 'run bench'*) exec npx hashbench run "\${@:4}" ;; *) exit 9 ;; esac`,
};

const flagValues = (flag, words) => words.flatMap((word, index) => (word === flag ? words[index + 1].split(',') : []));

function reportIn({ printed, folder }) {
  expect(printed).toMatch(/Report: \S/);
  const path = resolve(folder, /Report: (.+)/.exec(printed)[1]);
  expect(existsSync(path), path).toBe(true);
  return path;
}

/** Whatever the command names was timed, and is in what it prints. */
function expectRun(call) {
  const { words, printed } = call;
  if (words.includes('--dry-run')) {
    expect(printed).toMatch(/^ +\S+\/\S+ +[\d.]+ [KMG]iB$/m);
    for (const table of flagValues('--table', words)) expect(printed).toContain(`${table}/`);
    return;
  }
  const { run, cases, tables, experiments } = readResult(dirname(reportIn(call)));
  const timed = cases.filter(({ status }) => status === 'ok');
  expect(run.complete).toBe(true);
  expect(timed.length + experiments.length).toBeGreaterThan(0);
  const tableName = (value) => tables.find(({ argument }) => basename(argument) === basename(value))?.name ?? value;
  for (const field of ['table', 'workload', 'hash']) {
    for (const value of flagValues(`--${field}`, words).map(tableName)) {
      expect(timed.map((item) => item[field])).toContain(value);
      if (field !== 'hash') expect(printed).toContain(value);
    }
  }
  for (const { id } of experiments) expect(printed).toMatch(new RegExp(`${id} .* holds|All ${experiments.length} `));
}

const expectVerdicts = ({ printed }) => expect(printed).toMatch(/\d.* (?:same|inconclusive|faster|undecided)\b/);

const EXPECTED = {
  run: expectRun,
  ab: expectVerdicts,
  compare: expectVerdicts,
  report: reportIn,
  history: reportIn,
  merge: reportIn,
  machine: ({ printed }) => expect(printed).toContain(cpus()[0].model.trim()),
  list: ({ words, printed }) => expect(printed).toMatch(new RegExp(`^${words[1] ?? '\\w+'}\n +\\S+ +\\S`)),
  init({ printed, folder }) {
    expect(readdirSync(folder).filter((name) => printed.includes(name))).toContain('bench.config.ts');
  },
};

function expectOutput(call) {
  expect(call.printed).toMatch(/\w/);
  expect(call.printed).not.toMatch(/NaN|undefined|Infinity|\[object/);
  EXPECTED[call.words[0]]?.(call);
}

for (const page of PAGES) {
  const blocks = [...readPage(page).matchAll(/^```(sh|js|ts|cpp)\n(.*?)^```/gms)];
  if (blocks.length === 0) continue;
  withCompiler(`the commands of ${page} work`, async () => {
    const { write, read, path, shell } = withHashbench();
    if (page === 'README.md')
      for (const folder of ['examples', 'reports/example'])
        cpSync(packagePath(folder), path(folder), { recursive: true });
    for (const [name, script] of Object.entries(STAND_INS))
      chmodSync(write(`bin/${name}`, `#!/bin/bash\n${script}\n`), 0o755);
    const env = { CALLS: path('.calls'), PATH: `${path('bin')}${delimiter}${process.env.PATH}` };
    for (const [, language, text] of blocks) {
      if (language !== 'sh') write(language === 'js' ? 'block.mjs' : /^\/\/ (\S+)\n/.exec(text)[1], text);
      if (language !== 'sh' && language !== 'js') continue;
      mkdirSync(env.CALLS);
      const { code, stderr } = await shell(language === 'sh' ? text : '"$NODE" block.mjs', env);
      expect(code, `${text}\n${stderr}`).toBe(0);
      const calls = readdirSync(env.CALLS);
      expect(calls.length, text).toBeGreaterThanOrEqual(text.match(/^(?:npx hashbench|npm run bench)/gm)?.length ?? 0);
      for (const call of calls) {
        const [folder, ...words] = read(`.calls/${call}/words`).trimEnd().split('\n');
        const printed = read(`.calls/${call}/printed`);
        expect(
          () => expectOutput({ folder, words, printed }),
          `hashbench ${words.join(' ')}\n${printed}`,
        ).not.toThrow();
      }
      rmSync(env.CALLS, { recursive: true });
    }
  });
}
