// The key files of a plan, each read once for each key type.
import { basename } from 'node:path';
import { unique } from '../common/collections.ts';
import { plural } from '../common/units.ts';
import { STANDARD_INPUT } from '../keys/file/bytes.ts';
import type { KeyFile } from '../keys/file/collector.ts';
import type { TraceHints } from '../keys/file/trace/columns.ts';
import type { TraceFile } from '../keys/file/trace/read.ts';
import type { AnyKeyType } from '../keys/key-type.ts';
import { PATTERNS } from '../keys/patterns.ts';
import type { Result } from '../results/schema.ts';
import { LONG_SCAN } from '../workloads/drain.ts';
import { answersOf } from '../workloads/trace-answers.ts';
import { UDB3_KEYS } from '../workloads/udb3.ts';
import { freeName } from './catalog.ts';

/** A shorter trace, replayed, is in part learnt by the branch predictor. */
const SHORT_TRACE = 2 ** 18;

export interface NamedKeyFile extends KeyFile, Partial<Pick<TraceFile, 'trace' | 'summary'>> {
  name: string;
  path: string;
  /** See `TraceAnswers`. */
  dependsOnOrder?: true;
}

export class KeyFiles {
  readonly files: NamedKeyFile[] = [];
  readonly #inferred = new Map<string, AnyKeyType>();
  readonly #hints: TraceHints;

  constructor({ keyColumn, keyHeader, opColumn, mapColumn, opMap, preload, first }: TraceHints) {
    this.#hints = { keyColumn, keyHeader, opColumn, mapColumn, opMap, preload, first };
  }

  async open(path: string, asked: AnyKeyType | undefined, isTrace: boolean): Promise<NamedKeyFile> {
    const isSame = (file: NamedKeyFile): boolean => file.path === path && Boolean(file.trace) === isTrace;
    const find = (keyType: AnyKeyType | undefined): NamedKeyFile | undefined =>
      this.files.find((file) => isSame(file) && file.keyType === keyType);
    const known = find(asked ?? this.#inferred.get(`${isTrace} ${path}`));
    if (known) return known;
    const reader = isTrace
      ? (await import('../keys/file/trace/read.ts')).readTrace
      : (await import('../keys/file/read.ts')).readKeyFile;
    const read = await reader(path, { ...this.#hints, keyType: asked });
    if (!asked) this.#inferred.set(`${isTrace} ${path}`, read.keyType);
    const taken = [UDB3_KEYS, ...[...PATTERNS, ...this.files.filter((file) => !isSame(file))].map(({ name }) => name)];
    const file: NamedKeyFile = find(read.keyType) ?? {
      ...read,
      path,
      name: freeName(path === STANDARD_INPUT ? 'stdin' : basename(path), taken),
    };
    if (file.trace?.operands && answersOf(file.trace).dependsOnOrder) file.dependsOnOrder = true;
    if (!this.files.includes(file)) this.files.push(file);
    return file;
  }

  /** The tables that a JavaScript program could change to, if all the files are its traces. */
  javascriptTables(): string[] | undefined {
    const summaries = this.files.map(({ summary }) => summary);
    if (summaries.length === 0 || summaries.some((summary) => summary?.language !== 'javascript')) return undefined;
    // The library lists all its keys to find the first, which would take minutes.
    const isTooSlow = summaries.some((summary) => summary && summary.firsts * summary.mostLive > LONG_SCAN);
    return ['js-map', isTooSlow ? 'tuned' : 'js-tuned'];
  }

  warnings(): string[] {
    return unique(
      this.files.flatMap(({ name, summary, dependsOnOrder }) => [
        summary &&
          summary.operations - summary.preload < SHORT_TRACE &&
          `The trace ${name} has only ${plural(summary.operations - summary.preload, summary.preload ? 'timed operation' : 'operation')}, so the branch predictor learns it as it is replayed, which flatters branchy tables. Log at least ${plural(SHORT_TRACE, 'operation')}.`,
        summary?.mostLive === 0 &&
          `The trace ${name} sets no key, and a replay starts from empty, so every get misses. Log the sets that filled the table too, or give --op-map get=request to set each key that a get misses.`,
        dependsOnOrder &&
          `The trace ${name} removes first entries, and then uses keys that may have been among them. Each table removes its own, so its hits may differ from the program's, and its answers are checked only in an untimed replay that removes the program's keys.`,
      ]),
    ).filter((warning) => typeof warning === 'string');
  }

  records(): Result['keyFiles'] {
    const { keyColumn, keyHeader, opColumn, mapColumn, opMap, preload, first } = this.#hints;
    const valued = (flag: string, value?: string | number): string[] => (value ? [flag, String(value)] : []);
    const traceFlags = [
      ...valued('--op-column', opColumn),
      ...valued('--map-column', mapColumn),
      ...valued('--op-map', opMap),
      ...valued('--preload', preload),
      ...valued('--first', first),
    ];
    const flags = [
      ...valued('--key-column', keyColumn),
      ...(keyHeader === undefined ? [] : [keyHeader ? '--key-header' : '--no-key-header']),
    ];
    return this.files.map(
      ({ name, path, digest, keysDigest, keyType, count, duplicates, notes, summary, dependsOnOrder }) => ({
        name,
        arguments: summary ? ['--trace', path, ...flags, ...traceFlags] : ['--keys', path, ...flags],
        ...(summary && { trace: { ...summary, ...(dependsOnOrder && { dependsOnOrder }) } }),
        digest,
        keysDigest,
        keyType,
        keys: count,
        duplicates,
        notes,
      }),
    );
  }
}
