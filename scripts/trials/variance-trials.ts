// Where the variance of a ratio comes from, and what repeating each level costs. The levels are nested: several minutes, each with some
// processes, each with two sets of keys, each at two addresses, each with some laps.
// Usage: npx jiti scripts/trials/variance-trials.ts MINUTES
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { mean, sampleVariance } from 'simple-statistics';
import { median } from '../../src/analysis/statistics/estimate.ts';
import { at, range } from '../../src/common/collections.ts';
import { named } from '../../src/common/names.ts';
import { packagePath } from '../../src/common/node/paths.ts';
import { compileWithOptimiser } from '../../src/common/node/v8.ts';
import { Random } from '../../src/common/random.ts';
import { patternSource } from '../../src/keys/patterns.ts';
import { pin, separateCores } from '../../src/machine/cores.ts';
import { dropPages } from '../../src/machine/pages.ts';
import { kernelBytes } from '../../src/plan/cost.ts';
import { Workspace } from '../../src/shared-memory.ts';
import { KERNEL_TABLES } from '../../src/tables/registry.ts';
import { kernelInstance } from '../../src/tables/wasm/kernel.ts';
import { hit } from '../../src/workloads/lookups.ts';
import type { PreparedWorkload } from '../../src/workloads/workload.ts';
import { BatchTimer } from '../../workers/worker/batch-timer.ts';
import { Sampler } from '../../workers/worker/sampler.ts';

const TABLES = ['linear', 'double'];
const LAPS = 8;
const REPEATS = 2;
/** The sizes, and the processes that each gets in a minute. */
const SIZES = [
  { power: 12, processes: 8 },
  { power: 16, processes: 8 },
  { power: 23, processes: 4 },
];

/** One process's logarithms of double's time over linear's, lap by lap, and the milliseconds that each repetition of a level took. */
interface Sample {
  logs: number[];
  ms: Record<'lap' | 'addresses' | 'keys', number[]>;
}

function buildSamplers(
  workload: PreparedWorkload,
  workspace: Workspace,
  slots: number,
  random: Random,
  seed: number,
): Sampler[] {
  const entries = workload.sizeAfter;
  return TABLES.map((name) => {
    const table = named('table', name, KERNEL_TABLES);
    const bytes = kernelBytes(table, { slots, entries, slotBytes: 8, textBytes: 0 });
    workspace.skipTo(64 * random.below(64));
    const start = workspace.top;
    const instance = kernelInstance({ table, hash: 'mix', keyType: 'u32', seed, bytes }, workspace);
    instance.sweep = (most) => workspace.sweep(start, start + bytes, most);
    workload.setUp?.(instance);
    const timer = new BatchTimer(instance, workload);
    const usual = { jitNs: 0, minOperations: 0, mayHaveRareCosts: false, isKernel: true, lastLevelCacheBytes: 2 ** 25 };
    const sampler = new Sampler({ timer, entries, bytes: 8 * slots, random, ...usual });
    sampler.warmUp();
    return sampler;
  });
}

function sampleProcess(slots: number, number: number): Sample {
  compileWithOptimiser(['--no-liftoff', '--no-wasm-tier-up', '--no-wasm-dynamic-tiering', '--no-wasm-stack-checks']);
  pin(separateCores().slice(-1));
  const workspace = new Workspace();
  const sample: Sample = { logs: [], ms: { lap: [], addresses: [], keys: [] } };
  function timed<Value>(level: keyof Sample['ms'], work: () => Value): Value {
    const start = performance.now();
    const value = work();
    sample.ms[level].push(performance.now() - start);
    return value;
  }
  for (const keys of range(REPEATS)) {
    workspace.rewind();
    const seed = REPEATS * number + keys;
    const random = new Random(seed, 'trial');
    const source = patternSource('uniform', 'u32', seed);
    const size = { slots, entries: Math.floor(0.45 * slots), listLength: slots > 2 ** 18 ? 2 ** 20 : 2 ** 17 };
    const workload = timed('keys', () => hit.prepare({ ...size, workspace, source, random }));
    const top = workspace.top;
    for (const _ of range(REPEATS)) {
      const samplers = timed('addresses', () => buildSamplers(workload, workspace, slots, random, seed));
      for (const _lap of range(LAPS))
        timed('lap', () => {
          for (const sampler of random.shuffle([...samplers])) sampler.takeTurn(true);
        });
      const times = samplers.map((sampler) => sampler.turns().turns.map(({ ns, operations }) => ns / operations));
      sample.logs.push(...range(LAPS).map((lap) => Math.log(at(at(times, 1), lap) / at(at(times, 0), lap))));
      // The next tables get other physical pages too.
      dropPages(workspace.memory, top, workspace.top);
      workspace.rewind(top);
    }
  }
  return sample;
}

const chunks = (values: readonly number[], size: number): number[][] =>
  range(values.length / size).map((index) => values.slice(index * size, (index + 1) * size));
const percent = (variance: number): string => `${(100 * Math.sqrt(Math.max(variance, 0))).toFixed(1)}%`;

/** Each level's own standard deviation, by the method of moments: the variance among its means, less what the level below explains. */
function report(samples: Sample[], processes: number): void {
  const laps = chunks(
    samples.flatMap(({ logs }) => logs),
    LAPS,
  );
  const cost = (level: keyof Sample['ms']): string => `${median(samples.flatMap(({ ms }) => ms[level])).toFixed(1)} ms`;
  // The two halves of a build's laps show how much their median varies by itself.
  const ofHalves = mean(laps.map((own) => sampleVariance(chunks(own, LAPS / 2).map(median))));
  console.log(`one lap: ${percent(mean(laps.map((own) => sampleVariance(own))))}, ${cost('lap')}`);
  let explained = ofHalves / 2;
  console.log(`the median of ${LAPS} laps: ${percent(explained)}`);
  let values = laps.map(median);
  const levels = [
    { name: `addresses (${cost('addresses')})`, size: REPEATS },
    { name: `keys (${cost('keys')}, and the addresses')`, size: REPEATS },
    { name: 'process', size: processes },
    { name: 'minute', size: samples.length / processes },
  ];
  for (const { name, size } of levels) {
    const groups = chunks(values, size);
    const variance = mean(groups.map((group) => sampleVariance(group)));
    console.log(`${name}: ${percent(variance - explained)}`);
    explained = variance / size;
    values = groups.map((group) => mean(group));
  }
}

function runProcess(power: number, number: number): Sample {
  const words = [packagePath('node_modules', 'jiti', 'lib', 'jiti-cli.mjs'), fileURLToPath(import.meta.url)];
  return JSON.parse(
    execFileSync(process.execPath, [...words, 'process', `${power}`, `${number}`], { encoding: 'utf8' }),
  );
}

const [first = '6', power, number] = process.argv.slice(2);
if (first === 'process') console.log(JSON.stringify(sampleProcess(2 ** Number(power), Number(number))));
else {
  const trials = SIZES.map((size) => ({ ...size, samples: [] as Sample[] }));
  const start = Date.now();
  for (const minute of range(Number(first))) {
    await new Promise((resolve) => setTimeout(resolve, Math.max(start + 60_000 * minute - Date.now(), 0)));
    for (const { power: own, processes, samples } of trials)
      for (const _ of range(processes)) samples.push(runProcess(own, samples.length + 1));
  }
  for (const { power: own, processes, samples } of trials) {
    console.log(`\n2^${own} slots`);
    report(samples, processes);
  }
}
