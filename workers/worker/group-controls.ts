// The controls that take turns with a job's cases. They are members like the cases, and are never reported as cases.

import { groupBy } from '../../src/common/collections.ts';
import { shrunk } from '../../src/plan/controls.ts';
import { kernelBytes, tableShapeOf } from '../../src/plan/cost.ts';
import type { Unrunnable } from '../../src/plan/planned-table.ts';
import { kernelTable } from '../../src/tables/registry.ts';
import { BATCH, UNLEARNABLE } from '../../src/workloads/workload.ts';
import type { Outcome, Refused } from '../protocol/messages.ts';
import type { WorkerContext } from './context.ts';
import { type Draw, type DrawChoice, prepareDraw } from './draw.ts';
import { groupIntoUnits, type Member, type Unit } from './member.ts';

/** A control has room for strings of this mean length. One with longer keys may be missing. */
const MEAN_TEXT_BYTES = 2048;
/** The small control's operations: far more than a predictor learns, and quicker to lay out than a case's. */
const LISTED = { small: 2 ** 18, learnt: BATCH };

export interface Staged {
  unit: Unit;
  draw: Draw;
}

/** Gives these members their controls, and lays out the controls' keys. */
export function stageControls(
  members: readonly Member[],
  context: WorkerContext,
  { maxListLength = UNLEARNABLE, ...choice }: Pick<DrawChoice, 'seed' | 'batch' | 'maxListLength'>,
): Staged[] {
  function makeControl({ planned, part }: Member): Member {
    const item = shrunk(planned);
    const table = planned.source.kind === 'kernel' && kernelTable(planned.source.name);
    const shape = tableShapeOf(item, item.keyType === 'string' ? MEAN_TEXT_BYTES : 0);
    const bytes = table
      ? kernelBytes(table, shape, table.kind === 'general') + kernelBytes(table, shape)
      : planned.tableBytes;
    return { part, planned: { ...planned, case: item, tableBytes: Math.min(bytes, planned.tableBytes) } };
  }
  for (const member of members) member.controls = { small: makeControl(member), learnt: makeControl(member) };
  return (['small', 'learnt'] as const).flatMap((kind) => {
    const controls = members.flatMap((member) => member.controls?.[kind] ?? []);
    return [...groupBy(controls, ({ planned }) => planned.case.slots).values()].flatMap((alike) => {
      const items = alike.map(({ planned }) => planned.case);
      const draw = prepareDraw(items, context, {
        ...choice,
        control: kind,
        maxListLength: Math.min(LISTED[kind], maxListLength),
      });
      return groupIntoUnits(alike).map((unit) => ({ unit, draw }));
    });
  });
}

/** A control that answers wrongly fails its case, since it is the same table. One that cannot be built is only missing. */
export function finalOutcome({ outcome, controls }: Member): Outcome | undefined {
  if (outcome?.status !== 'ok' || !controls) return outcome;
  const small = controls.small.outcome;
  const learnt = controls.learnt.outcome;
  const { entries } = controls.small.planned.case;
  if (small?.status === 'ok' && learnt?.status === 'ok')
    return { ...outcome, controls: { entries, small: small.nsPerOp, learnt: learnt.nsPerOp } };
  const ending = [small, learnt].find((each) => each?.status !== 'ok') as Refused | Unrunnable | undefined;
  const reason = `with ${entries} entries, ${ending?.reason}`;
  return ending?.status === 'failed' && ending.cause === 'wrong-answer'
    ? { ...ending, reason }
    : { ...outcome, controls: reason };
}
