// Times two separately loaded copies of one C table, and adds the rounds to the file that gate-trials.ts replays.
// Usage: npx jiti scripts/trials/record-rounds.ts [ROUNDS]. Delete the file first to record another machine.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { isMeasured, workKey } from '../../src/results/cases.ts';
import { describeHardware } from '../../src/results/environment.ts';
import type { Result } from '../../src/results/schema.ts';
import { CASES, RECORDING, type Recording } from './replay.ts';
import { hashbench, writeSlowed } from './trials.ts';

for (const name of ['base', 'same']) writeSlowed(`${name}.c`, 1);
const { data } = hashbench<Result>(
  'run',
  '--table',
  'base.c,same.c',
  '--rounds',
  process.argv[2] ?? '60',
  '--seed',
  String(Date.now()),
  ...Object.entries(CASES).flatMap(([flag, value]) => [`--${flag}`, value]),
);
const recording: Recording = existsSync(RECORDING)
  ? JSON.parse(readFileSync(RECORDING, 'utf8'))
  : { machine: describeHardware(data.machine), rounds: {} };
for (const item of data.cases.filter(isMeasured)) {
  const key = `${item.table}/${workKey(item)}`;
  recording.rounds[key] = [...(recording.rounds[key] ?? []), ...item.rounds.map((ns) => Number(ns.toPrecision(4)))];
}
writeFileSync(RECORDING, `${JSON.stringify(recording)}\n`);
