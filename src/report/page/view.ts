import type { CaseResult, Result } from '../../results/schema.ts';
import type { Looks } from './looks.ts';

/** What a section of a run's page draws from. */
export interface View {
  /** The whole run, so that switching a table off changes no verdict. */
  result: Result;
  /** Those of the tables that are switched on. */
  cases: CaseResult[];
  looks: Looks;
}
