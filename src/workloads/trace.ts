// The user's own operations, in order, on tables that start empty.

import { at } from '../common/collections.ts';
import { DELETE, FIRST, GET, isCopy, KEEP_ALL, LIFE, OPERATION_BITS } from '../keys/source.ts';
import { type TableInstance, Unsupported } from '../tables/instance.ts';
import { LONG_SCAN } from './drain.ts';
import { layOutOperands, layOutSteps, resetMaps, type Steps } from './steps.ts';
import { computeTraceAnswers } from './trace-answers.ts';
import type { Workload } from './workload.ts';
import { layOut, numbered, verify } from './workload.ts';

export const TRACE = 'trace';
const AUDITED = 2 ** 16;
const NO_LIVES = 'this build of it has no drop, copy or shrink; build it with this hashbench';

export const trace: Workload = {
  name: TRACE,
  help: 'replay the operations of --trace, from empty',
  needs: 'growth',
  reinserts: true,
  starts: 'empty',
  // Each key has a step, and either a byte or an operand and a second step.
  keys: ({ operations = 0 }) => 4 * operations + 2 * AUDITED,
  work: ({ operations = 0 }) => 3 * operations,
  prepare(input) {
    const { workspace, slots, trace: own } = input;
    if (!own) throw new Error('there is no trace to replay');
    const { keys, steps, operands, maps, preload, isInterned } = own;
    const every = Math.ceil(steps.length / AUDITED);
    const { sums, setSums, ending, size, dropped, dependsOnOrder } = computeTraceAnswers(own, every);
    const sumOfPart = (part: number, isSet?: boolean): number => at(isSet ? setSums : sums, part);
    const all = layOutSteps(input, { ...layOut(input, keys), isInterned }, steps);
    const places = numbered(Math.ceil(steps.length / every)).map((index) => index * every);
    const audited = layOutSteps(
      input,
      places.map((place) => at(keys, place)),
      places.map((place) => ((at(steps, place) >>> OPERATION_BITS) << OPERATION_BITS) + GET),
    );
    // A library that was built before hb_replay takes a simple trace, at a byte a step.
    const codes = preload === 0 && steps.every((step) => step <= DELETE) ? workspace.reserve(steps.length) : undefined;
    if (codes) workspace.bytes(codes, steps.length).set(steps);
    const isFirst = (step: number): boolean => step % 2 ** OPERATION_BITS === FIRST;
    const firsts = operands ? steps.filter(isFirst).length : 0;
    const useOperands = operands && layOutOperands(input, operands, firsts > 0);
    const isLife = (step: number): boolean => step % 2 ** OPERATION_BITS === LIFE;
    const hasLives = operands && steps.some(isLife);
    const hasCopies = operands && steps.some((step, place) => isLife(step) && isCopy(at(operands, place)));
    // Each table removes its own first entries. What it holds is audited after a replay that removes the program's keys instead.
    const asLogged =
      firsts > 0 &&
      layOutSteps(
        input,
        all.keys.block,
        steps.map((step, place) => (isFirst(step) && operands?.[place] !== KEEP_ALL ? step - FIRST + DELETE : step)),
      );
    function start(table: TableInstance, replayed: Steps): void {
      resetMaps(table, maps, slots, 0);
      useOperands?.(table);
      if (hasLives && !table.useLives) throw new Unsupported(NO_LIVES);
      if (hasLives) table.useLives?.({ ...all.keys, count: Number(hasCopies) });
      const sum = preload > 0 ? replayed.replay(table, 0, preload) : 0;
      if (replayed === (asLogged || all)) verify("the preload's checksum", sum, sumOfPart(0, table.isSet));
    }
    return {
      operations: steps.length - preload,
      setUpOperations: steps.length,
      sizeAfter: size - dropped,
      isRepeated: true,
      dependsOnOrder,
      ...(firsts * slots > LONG_SCAN && { once: true }),
      beforeBatch: (table) => start(table, all),
      run: (table) =>
        !table.replay && table.trace && codes
          ? table.trace(all.keys, codes)
          : all.replay(table, preload, steps.length - preload),
      idle: (table) => table.replay && all.replay(table, 0, 0),
      expected: (_, isSet) => sumOfPart(1, isSet),
      audit(table) {
        // The audit needs the maps as they were before the program's end destroyed them.
        if (asLogged || ending < steps.length) {
          const replayed = asLogged || all;
          start(table, replayed);
          const sum = replayed.replay(table, preload, ending - preload);
          verify("the trace's checksum", sum + dropped, sumOfPart(1, table.isSet));
          verify("the table's size", table.size(), size);
        }
        const sum = maps === 1 ? table.find(audited.keys) : audited.replay(table, 0, places.length);
        verify('the checksum of the stored values', sum, sumOfPart(2, table.isSet));
      },
    };
  },
};
