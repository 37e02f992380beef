// How often `history` is right about a lab, and what a year of one costs.
// Usage: npx jiti scripts/trials/lab-trials.ts rates [LABS] [NIGHTS,...]
//        npx jiti scripts/trials/lab-trials.ts code [LABS]
//        npx jiti scripts/trials/lab-trials.ts year FOLDER [CASES]    writes 365 nights of 30 hosts, to time `hashbench history FOLDER` on
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { buildHistory } from '../../src/analysis/history/history.ts';
import { DEFAULT_THRESHOLD } from '../../src/analysis/statistics/verdict.ts';
import { range } from '../../src/common/collections.ts';
import { packagePath } from '../../src/common/node/paths.ts';
import { readResult, writeResult } from '../../src/results/file.ts';
import { commitOf, type LabScenario, makeTemplate, nameOf, simulateLab } from './lab-simulation.ts';

const [kind, argument = '100', counts] = process.argv.slice(2);
const HOSTS = 16;
const template = makeTemplate();
const FIRST_CASE = template.cases[0]?.id;

const historyOf = (scenario: LabScenario) => buildHistory(simulateLab({ template, ...scenario }), DEFAULT_THRESHOLD);

/** In how many labs of 100 something happens. Each row has its own seeds. */
function rate(row: number, happens: (seed: number) => boolean): number {
  const labs = Number(argument);
  return Number(((100 * range(labs).filter((lab) => happens(row * labs + lab)).length) / labs).toFixed(1));
}

function rates(): void {
  console.log(
    `Labs in 100, from ${argument} each, of ${HOSTS} hosts with 2% noise that moves each case by itself / all together:`,
  );
  console.log(
    'earlier nights | healthy, and a host is named | all cases of a host 15% slower, and named on the third night | one case',
  );
  for (const earlier of (counts ?? '7,20').split(',').map(Number)) {
    const lab = { hosts: HOSTS, nights: earlier + 3, hostSpread: 0.01 };
    const isAnyNamed = (isShared: boolean) => (seed: number) =>
      historyOf({ ...lab, isShared, seed }).hosts.some(({ state }) => state !== 'fine');
    const isFound = (isOneCase: boolean) => (isShared: boolean) => (seed: number) => {
      const slowness: LabScenario['slowness'] = ({ host, night }, { id }) =>
        host === 0 && night >= earlier && (!isOneCase || id === FIRST_CASE) ? 1.15 : 1;
      const { hosts, attention } = historyOf({ ...lab, isShared, seed, slowness });
      const isBlamed = attention.some((problem) => 'cause' in problem && problem.cause === 'code');
      return !isBlamed && hosts.some(({ name, state }) => name === nameOf(0) && state === 'slower');
    };
    const cells = [isAnyNamed, isFound(false), isFound(true)].map((trial, row) =>
      [false, true].map((isShared) => rate(row, trial(isShared))).join(' / '),
    );
    console.log([earlier, ...cells].join(' | '));
  }
}

function codeSteps(): void {
  console.log(
    `Labs in 100, from ${argument} each, in which an 8% step of one case in 4% noise is put at its commit, 5 nights later:`,
  );
  const slowness: LabScenario['slowness'] = ({ night }, { id }) => (night >= 15 && id === FIRST_CASE ? 1.08 : 1);
  for (const hosts of [1, 4, HOSTS]) {
    const isFound = (seed: number): boolean =>
      historyOf({ hosts, nights: 20, noise: 0.04, seed, slowness }).attention.some(
        (problem) => 'cause' in problem && problem.cause === 'code' && problem.commit === commitOf(15),
      );
    console.log(`${hosts} hosts: ${rate(0, isFound)}`);
  }
}

/** Each run copies up to 24 cases of a real result. One host slows in the summer, and the code in the autumn. */
function writeYear(folder: string): void {
  const real = readResult(packagePath('test', 'fixtures', 'formats', '1', 'result-1bf1efd.json'));
  real.cases = real.cases.slice(-Number(counts ?? real.cases.length));
  const slowness: LabScenario['slowness'] = ({ host, night }, { table }) =>
    (host === 3 && night >= 200 ? 1.3 : 1) * (table === 'cuckoo' && night >= 300 ? 1.2 : 1);
  for (const result of simulateLab({ hosts: 30, nights: 365, template: real, slowness })) {
    const out = join(folder, result.machine.host ?? '', result.run.startedAt.slice(0, 10));
    mkdirSync(out, { recursive: true });
    writeResult(out, result);
  }
}

if (kind === 'year') writeYear(argument);
else if (kind === 'code') codeSteps();
else rates();
