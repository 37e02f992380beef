// A job's inputs under one draw.

import { at } from '../../src/common/collections.ts';
import { Random } from '../../src/common/random.ts';
import { fileSource } from '../../src/keys/files/packed-keys.ts';
import { patternSource } from '../../src/keys/patterns.ts';
import type { KeySource } from '../../src/keys/source.ts';
import type { Case } from '../../src/plan/case.ts';
import { workloadOf } from '../../src/workloads/registry.ts';
import { listLengthFor, type PreparedWorkload, type Size, UNLEARNABLE } from '../../src/workloads/workload.ts';
import { keyFileKey } from '../protocol/messages.ts';
import type { WorkerContext } from './context.ts';

export interface Draw {
  seed: number;
  /** By the workload's name. */
  workloads: Map<string, PreparedWorkload>;
  /** Where in a page each table starts. Memory is reserved by whole cache lines. */
  tableOffset: number;
  listLength: number;
  /** True when a batch takes seconds. Its tables are then weighed after their timed run, and have no other counts. */
  isRunOnce: boolean;
  /** Where its keys end in the workspace. */
  end: number;
}

export interface DrawChoice {
  seed: number;
  /** The longest list of operations that is needed. */
  maxListLength?: number;
  batch?: number;
  control?: Size['control'];
  /** Uniform keys stand in for the cases' own, under the same operations. */
  isUniform?: true;
}

export function openKeySource({ keys, keyType, inputs }: Case, { keyFiles }: WorkerContext, seed: number): KeySource {
  const file = keyFiles.get(keyFileKey(keys, keyType));
  return file ? fileSource(file, keyType) : patternSource(inputs ? 'uniform' : keys, keyType, seed);
}

/** Lays out the draw's keys in the workspace, for cases that differ only in their table and workload. */
export function prepareDraw(
  items: readonly Case[],
  context: WorkerContext,
  { seed, maxListLength = UNLEARNABLE, batch, control, isUniform }: DrawChoice,
): Draw {
  const { workspace, keyFiles } = context;
  const first = at(items, 0);
  const file = keyFiles.get(keyFileKey(first.keys, first.keyType));
  const source = isUniform
    ? { ...patternSource('uniform', first.keyType, seed), interchangeable: false }
    : openKeySource(first, context, seed);
  const listLength = Math.min(
    maxListLength,
    listLengthFor(file?.starts.length ? (4 * file.words.length) / (file.starts.length - 1) : 0),
  );
  const places = new Random(seed, 'places');
  workspace.skipTo(64 * places.below(64));
  const common = {
    workspace,
    source,
    listLength,
    batch,
    control,
    trace: file?.trace,
    laidOut: new Map<string, unknown>(),
  };
  const workloads = new Map<string, PreparedWorkload>();
  for (const item of items) {
    if (!workloads.has(item.workload))
      workloads.set(
        item.workload,
        workloadOf(item).prepare({ ...item, ...common, random: new Random(seed, 'queries') }),
      );
  }
  const isRunOnce = [...workloads.values()].some(({ once }) => once);
  return { seed, workloads, listLength, isRunOnce, tableOffset: 64 * places.below(64), end: workspace.top };
}

export const workloadIn = ({ workloads }: Draw, { workload }: Case): PreparedWorkload =>
  workloads.get(workload) as PreparedWorkload;
