// The exact text that the commands print for stored results. Each file in the folders beside this one holds a command, its
// output and its exit code. After a deliberate change of wording, run `npx vitest run test/golden --update` and read the diff.
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { COMMANDS } from '../../src/cli/program.ts';
import { range } from '../../src/common/collections.ts';
import { EXPORTS } from '../../src/report/exports/registry.ts';
import { scratch } from '../support/command.js';
import { RELEASES, readAsWritten, releasePath } from '../support/releases.js';
import { night } from '../support/results.js';

/** Runs a command in a scratch folder that holds `files`. The command names them by relative paths, so that no output names the folder. */
async function expectGolden(name, command, files = {}) {
  const { code, stdout, stderr } = await scratch(files).hashbench(...command.split(' '));
  const errors = stderr && `--- standard error\n${stderr}`;
  const transcript = `$ hashbench ${command}\n${stdout}${errors}--- exit code ${code}\n`;
  await expect(transcript).toMatchFileSnapshot(`${name}.txt`);
}

const releaseFiles = (...releases) =>
  Object.fromEntries(releases.map((release) => [`${release}.json`, readFileSync(releasePath(release))]));

/** Help is wrapped to the terminal's width. This sets the width until the test ends. */
function setTerminalWidth(columns) {
  const original = process.stdout.columns;
  process.stdout.columns = columns;
  onTestFinished(() => {
    process.stdout.columns = original;
  });
}

const MEASURED = readAsWritten('1bf1efd');
const STORED_RUNS = 20;

/** Returns a real result as if it were run again on `day`, with up to 1% of noise, and with each case's times multiplied by `slowdown(item, day)`. */
function repeatRun(day, slowdown) {
  const cases = MEASURED.cases.map((item, index) => {
    const noise = 1 + (((day * 7 + index * 3) % 5) - 2) / 200;
    const scale = (time) => time * noise * slowdown(item, day);
    const { median, low, high } = item.nsPerOp;
    return {
      ...item,
      rounds: item.rounds.map(scale),
      nsPerOp: { median: scale(median), low: scale(low), high: scale(high) },
    };
  });
  const commit = `c0ffee${String(day).padStart(6, '0')}`;
  return { ...MEASURED, run: { ...MEASURED.run, startedAt: night(day), commit }, cases };
}

/** Returns the files of a folder of stored runs, and of the run that follows them. */
function dailyRuns(slowdown) {
  const stored = range(STORED_RUNS).map((day) => [`runs/${day}.json`, repeatRun(day, slowdown)]);
  return { ...Object.fromEntries(stored), 'new.json': repeatRun(STORED_RUNS, slowdown) };
}

const unchanged = () => 1;

/** Cuckoo's inserts become slower on day 10, and linear's misses a little slower each day. In the new run, two more kinds of case change. */
function changing({ table, workload }, day) {
  if (table === 'cuckoo' && workload === 'insert' && day >= 10) return 1.4;
  if (table === 'linear' && workload === 'miss') return 1.02 ** day;
  if (table === 'double' && workload === 'hit' && day === STORED_RUNS) return 1.8;
  if (table === 'quadratic' && workload === 'miss' && day === STORED_RUNS) return 0.5;
  return 1;
}

test('--help', async () => {
  setTerminalWidth(100);
  await expectGolden('help/hashbench', '--help');
});

test.each(COMMANDS.map(({ name }) => name))('%s --help', async (name) => {
  setTerminalWidth(100);
  await expectGolden(`help/${name}`, `${name} --help`);
});

test.each(RELEASES)('show, on a result of %s', async (release) => {
  await expectGolden(`show/${release}`, `show ${release}.json`, releaseFiles(release));
});

test.each(RELEASES)('show --details, on a result of %s', async (release) => {
  await expectGolden(`show/${release}-details`, `show ${release}.json --details`, releaseFiles(release));
});

test('show --reference', async () => {
  await expectGolden('show/1bf1efd-reference', 'show 1bf1efd.json --reference double', releaseFiles('1bf1efd'));
});

// The result of 0.1.0 has cases that failed or were infeasible.
test.each(EXPORTS.flatMap(({ name }) => ['0.1.0', '1bf1efd'].map((release) => [name, release])))(
  'export --format %s, on a result of %s',
  async (format, release) => {
    await expectGolden(
      `export/${release}-${format}`,
      `export ${release}.json --format ${format}`,
      releaseFiles(release),
    );
  },
);

test("export --format markdown, on a result with the gate's verdicts", async () => {
  await expectGolden('export/0.2.0-markdown', 'export 0.2.0.json --format markdown', releaseFiles('0.2.0'));
});

test.each([
  ['other-machine', 'compare 0.2.0.json d3e07c4.json'],
  ['other-method', 'compare d3e07c4.json 1bf1efd.json --force'],
])('compare, between releases: %s', async (name, command) => {
  await expectGolden(`compare/${name}`, command, releaseFiles('0.2.0', 'd3e07c4', '1bf1efd'));
});

test.each([
  ['compare/one-run', 'compare runs/19.json new.json', changing],
  ['compare/unchanged', 'compare runs new.json', unchanged],
  ['compare/changed', 'compare runs new.json', changing],
  ['history/unchanged', 'history runs', unchanged],
  ['history/changed', 'history runs', changing],
])('%s, on daily runs', async (name, command, slowdown) => {
  await expectGolden(name, command, dailyRuns(slowdown));
});
