import { at } from '../../../common/collections.ts';
import type { Experiment, StudyRows } from '../../../results/study-schema.ts';
import { type Lab, openLab } from '../lab.ts';
import type { StudyContext } from '../study.ts';
import type { Theorem } from './checks.ts';
import { birthday, fourthMoment, independence, tabulation, universality } from './families.ts';
import { probeCounts, runLengths, weakHash } from './probing.ts';
import { cuckooInsert, fks, perfectSquare, rabinKarp } from './structures.ts';

export const THEOREMS: readonly Theorem[] = [
  birthday,
  universality,
  independence,
  tabulation,
  probeCounts,
  runLengths,
  fourthMoment,
  weakHash,
  cuckooInsert,
  perfectSquare,
  fks,
  rabinKarp,
];

export function experiment({ id, claim, run }: Theorem, lab: Lab): Experiment {
  lab.workspace.rewind();
  const checks = run(lab);
  const { predicted, measured, error, holds } = checks.find((check) => !check.holds) ?? at(checks, 0);
  return { id, claim, predicted, measured, error, holds, checks };
}

export function theorems({ workspace, seed }: StudyContext): StudyRows {
  const lab = openLab(workspace, seed);
  return { experiments: THEOREMS.map((theorem) => experiment(theorem, lab)) };
}
