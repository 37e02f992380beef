import { DEFAULT_SUITES } from '../../suites/index.ts';
import type { Plan } from './plan.ts';

/** True when the plan has the suites of its profile, and not cases that the user chose. */
export const hasDefaultSuites = ({ suites, profile }: Plan): boolean =>
  String(suites.map(({ name }) => name)) === String(DEFAULT_SUITES[profile]);
