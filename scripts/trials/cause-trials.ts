// Whether a finding names the cause that was planted in a table.
// Usage: npx jiti scripts/trials/cause-trials.ts [TRIALS] [flags for `hashbench run`, such as --slots 2^22]
import { readFileSync } from 'node:fs';
import { explainCases } from '../../src/analysis/model/explanations.ts';
import { PARTS, type Part } from '../../src/analysis/model/parts.ts';
import { findCause } from '../../src/analysis/model/reasons.ts';
import { median } from '../../src/analysis/statistics/estimate.ts';
import { range } from '../../src/common/collections.ts';
import { packagePath } from '../../src/common/node/paths.ts';
import { isMeasured } from '../../src/results/cases.ts';
import type { MeasuredCase, Result } from '../../src/results/schema.ts';
import { hashbench, write } from './trials.ts';

const [count = '20', ...words] = process.argv.slice(2);
const defaults = Object.entries({ '--slots': '2^19', '--load': '0.3', '--rounds': '6' });
const flags = [...defaults.filter(([flag]) => !words.includes(flag)).flat(), ...words];
const source = (name: string): string => packagePath('scripts', 'trials', name);

const LANGUAGES: Record<string, (cause: string) => string> = {
  C: (cause) => write(`c-${cause}.c`, `#define PLANT_${cause}\n#include "${source('planted.c')}"\n`),
  JavaScript: (cause) =>
    write(`js-${cause}.ts`, readFileSync(source('planted.ts'), 'utf8').replace("'nothing'", `'${cause}'`)),
};

function findCase(result: Result, cause: string): MeasuredCase {
  const item = result.cases.find(({ table }) => table.endsWith(cause));
  if (!item || !isMeasured(item)) throw new Error(`The table with ${cause} planted was not timed: ${item?.reason}`);
  return item;
}

for (const [language, tableWith] of Object.entries(LANGUAGES)) {
  const tables = ['nothing', ...PARTS].map(tableWith).join();
  const results = range(Number(count)).map(
    (trial) => hashbench<Result>('run', '--table', tables, '--seed', String(trial + 1), ...flags).data,
  );
  for (const cause of PARTS) {
    const named = results
      .map((result) => findCause(result, findCase(result, 'nothing'), findCase(result, cause)))
      .filter((found) => found.kind === 'part' && found.part === cause);
    const plantedPartNs = (result: Result, planted: string, part: Part): number =>
      explainCases(result).get(findCase(result, planted))?.parts[part] ?? Number.NaN;
    const typical = (planted: string): string =>
      PARTS.map((part) => median(results.map((result) => plantedPartNs(result, planted, part))).toFixed(1)).join(' + ');
    console.log(
      `${language}, ${cause}: named in ${named.length} of ${count}; ${typical(cause)} ns against ${typical('nothing')}.`,
    );
  }
}
