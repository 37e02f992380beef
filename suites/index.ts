import type { Suite } from '../src/config/config.ts';
import type { ProfileName } from '../src/config/profiles.ts';
import entries from './entries.ts';
import gate from './gate.ts';
import gateWide from './gate-wide.ts';
import hashes from './hashes.ts';
import load from './load.ts';
import maps from './maps.ts';
import million from './million.ts';
import native from './native.ts';
import operations from './operations.ts';
import patterns from './patterns.ts';
import pauses from './pauses.ts';
import size from './size.ts';
import structures from './structures.ts';
import theory from './theory.ts';
import threads from './threads.ts';
import udb3 from './udb3.ts';
import values from './values.ts';

export const BUILT_IN_SUITES: readonly Suite[] = [
  size,
  load,
  operations,
  patterns,
  million,
  maps,
  structures,
  pauses,
  entries,
  values,
  theory,
  hashes,
  udb3,
  native,
  threads,
  gate,
  gateWide,
];

const CORE = ['size', 'load', 'operations', 'patterns'];

/** What runs when nothing is named. */
export const DEFAULT_SUITES: Record<ProfileName, string[]> = {
  smoke: CORE,
  quick: [...CORE, 'million', 'maps', 'structures', 'pauses'],
  full: [
    ...CORE,
    'million',
    'maps',
    'structures',
    'pauses',
    'entries',
    'values',
    'theory',
    'hashes',
    'udb3',
    'native',
    'threads',
  ],
};
