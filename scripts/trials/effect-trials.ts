// Whether the effects of --pages and --copies come out as they were planted, and as 1 where there are none.
// Usage: npx jiti scripts/trials/effect-trials.ts [flags for `hashbench run`]
import { listEffects } from '../../src/analysis/statistics/effects.ts';
import { packagePath } from '../../src/common/node/paths.ts';
import { MiB } from '../../src/common/units.ts';
import type { Result } from '../../src/results/schema.ts';
import { hashbench, write } from './trials.ts';

const PLANTED: Record<string, number> = { pages: 1 / 2, copies: 1.5 };

const planted = write(
  'planted.c',
  `#define SMALL_PAGES ${1 / Number(PLANTED.pages)}
#define COPIES ${PLANTED.copies}
#define COUNTERS "${write('counters', new Uint8Array(MiB))}"
#include "${packagePath('scripts', 'trials', 'effects.c')}"
`,
);
// The other tables fit in L1 and in the TLB, so neither setting should change their times, unless the cores are not really separate.
const tables = `${planted},linear,c-linear,rust,js-map`;
const flags = ['--slots', '2^10', '--pages', 'small,huge', '--copies', '1,2', '--rounds', '12', '--no-explain'];
const { data } = hashbench<Result>('run', '--table', tables, ...flags, ...process.argv.slice(2));
console.table(
  listEffects(data).map(({ axis, item, ratio: { ratio, low, high, verdict } }) => ({
    axis,
    id: item.id,
    expected: item.table === 'planted' ? PLANTED[axis] : 1,
    ratio,
    low,
    high,
    verdict,
  })),
);
