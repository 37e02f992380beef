// The types that users write configs and suites against.

import type { AnyKeyType } from '../keys/key-type.ts';
import type { AxisValues, LIST_AXES, TRACE_AXES } from '../results/axes.ts';
import type { GateMetric } from '../results/gate-schema.ts';
import type { ChartKind } from '../results/schema.ts';
import type { TableDefinition } from '../tables/javascript/definition.ts';
import type { PlannedMachine, ProfileName } from './profiles.ts';

type OneOrMore<Value> = Value | readonly Value[];

type ListAxisValues = Omit<AxisValues<typeof LIST_AXES>, 'table' | 'keyType' | 'pages'>;
type TraceAxisValues = AxisValues<typeof TRACE_AXES>;

/** Cases as the cross product of these lists, with the names and spellings of `run`'s flags. */
export type Grid = { [Name in keyof ListAxisValues]?: OneOrMore<ListAxisValues[Name] | string> } & {
  table?: OneOrMore<string | TableDefinition>;
  keyType?: OneOrMore<AnyKeyType>;
  pages?: OneOrMore<'small' | 'huge'> | 'small,huge' | 'huge,small';
};

type TraceOptions = { [Name in keyof TraceAxisValues]?: string | number };

export interface Suite {
  name: string;
  /** The question that its cases answer; the heading of its section in the report. */
  question?: string;
  /** A line on how to read that section. */
  reading?: string;
  /** How the section is drawn. By default, against whichever of threads, slots and load varies. */
  chart?: ChartKind;
  /** Flags narrow the lists that a grid gives, and supply those that it leaves out. */
  cases?: OneOrMore<Grid> | ((profile: ProfileName, machine: PlannedMachine) => OneOrMore<Grid>);
  /** Built-in studies to run as well; `hashbench list` names them. */
  studies?: readonly string[];
  /** At most this many rounds, unless the user asks for rounds, a time or a precision. */
  rounds?: number;
}

export interface Config extends Grid, TraceOptions {
  /** What to run when no suite is named and no case flag is given. Suites defined here can be named too. */
  suites?: readonly (string | Suite)[];
  profile?: ProfileName;
  seed?: number;
  /** Every case gets exactly this many rounds, unless `time` or `precision` ends the run first. */
  rounds?: number;
  /** The run's budget: '30s', '10m', '2h', or a number of seconds. Alone, it is all spent. */
  time?: number | string;
  /** Go on until each ratio's interval is within this on either side, such as '2%', or the budget ends. */
  precision?: number | string;
  workers?: number;
  /** Seconds that a case may take in a round. */
  timeout?: number;
  out?: string;
  overwrite?: boolean;
  /** By name or by number from 1. Several columns of integers make one key. */
  keyColumn?: OneOrMore<string | number>;
  keyHeader?: boolean;
  /** A trace's column of operations, by name or by number from 1. */
  opColumn?: string | number;
  /** The repository that revisions, as in `map.cpp@v1`, are of. By default, it is the one that holds the table. */
  repo?: string;
  /** A shell command that builds a revision, in its top folder, before it is used. */
  setup?: string;
  /** Added to the compiler's flags for C and C++ tables. */
  cflags?: string | readonly string[];
  /** Count native tables' instructions, misses and mispredicted branches under Valgrind. */
  simulate?: boolean;
  /** Time every case's controls. */
  explain?: boolean;
  /** Time more sizes where two tables cross. It is on, except in the default suites, under `smoke`, in shards and in the gate. */
  refine?: boolean;
  /** Plan the sweeps for these caches, from L1 up, in place of this machine's. */
  cacheSizes?: OneOrMore<number | string>;
  /** C++ and Rust tables take `hash` in place of their own. */
  sameHash?: boolean;
  /** What reports call this machine, in place of its host name. It is kept under `anonymous`. */
  label?: string;
  anonymous?: boolean;
  shard?: string;
  baseline?: string;
  threshold?: number | string;
  /** For the gate. The first entry that matches a case's id decides; * is any run of characters. */
  thresholds?: readonly { cases: string; threshold: number | string }[];
  /** Compare with the baseline even though the machine, seed or keys differ. */
  force?: boolean;
  /** What can be a regression. */
  gateOn?: OneOrMore<GateMetric>;
  /** Fail on `inconclusive` and `incomparable` too. */
  strict?: boolean;
  /** The table to give ratios against, in place of the fastest. */
  reference?: string;
}

export function defineConfig(config: Config): Config {
  return config;
}

export function defineSuite(suite: Suite): Suite {
  return suite;
}

export function defineTable(table: TableDefinition): TableDefinition {
  return table;
}
