// The key files of a plan, each read once for each key type.
import { basename } from 'node:path';
import { unique } from '../common/collections.ts';
import { namesIn } from '../common/names.ts';
import { plural } from '../common/units.ts';
import { STANDARD_INPUT } from '../keys/files/bytes.ts';
import type { KeyFile } from '../keys/files/collector.ts';
import type { AnyKeyType } from '../keys/key-type.ts';
import { PATTERNS } from '../keys/patterns.ts';
import type { TraceFile } from '../keys/traces/read.ts';
import { toFlagName } from '../results/axes.ts';
import type { Result } from '../results/schema.ts';
import { LONG_SCAN } from '../workloads/drain.ts';
import { computeTraceAnswers } from '../workloads/trace-answers.ts';
import { UDB3_KEYS } from '../workloads/udb3.ts';
import { freeName } from './catalog.ts';
import { FILE_SETTINGS, type Options } from './options.ts';

/** A shorter trace, replayed, is in part learnt by the branch predictor. */
const SHORT_TRACE = 2 ** 18;
/** The settings that a key file takes. A trace takes all of FILE_SETTINGS. */
const OF_KEYS = ['keyColumn', 'keyHeader'] as const;

export interface NamedKeyFile extends KeyFile, Partial<Pick<TraceFile, 'trace' | 'summary' | 'hasLives'>> {
  name: string;
  path: string;
}

export class KeyFiles {
  readonly files: NamedKeyFile[] = [];
  readonly #inferred = new Map<string, AnyKeyType>();
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  async open(path: string, asked: AnyKeyType | undefined, isTrace: boolean): Promise<NamedKeyFile> {
    const isSame = (file: NamedKeyFile): boolean => file.path === path && Boolean(file.trace) === isTrace;
    const find = (keyType: AnyKeyType | undefined): NamedKeyFile | undefined =>
      this.files.find((file) => isSame(file) && file.keyType === keyType);
    const known = find(asked ?? this.#inferred.get(`${isTrace} ${path}`));
    if (known) return known;
    const reader = isTrace
      ? (await import('../keys/traces/read.ts')).readTrace
      : (await import('../keys/files/read.ts')).readKeyFile;
    const read = await reader(path, { ...this.#options, keyType: asked });
    if (!asked) this.#inferred.set(`${isTrace} ${path}`, read.keyType);
    const taken = [UDB3_KEYS, ...namesIn([...PATTERNS, ...this.files.filter((file) => !isSame(file))])];
    const name = freeName(path === STANDARD_INPUT ? 'stdin' : basename(path), taken);
    const file: NamedKeyFile = find(read.keyType) ?? { ...read, path, name };
    if (file.summary && file.trace?.operands && computeTraceAnswers(file.trace).dependsOnOrder)
      file.summary.dependsOnOrder = true;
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

  /** The flags that were given, of those that say how such a file is read. */
  #givenFlags(isTrace: boolean): string[] {
    return (isTrace ? FILE_SETTINGS : OF_KEYS).flatMap((name) => {
      const value = this.#options[name];
      if (typeof value === 'boolean') return `--${value ? '' : 'no-'}${toFlagName(name)}`;
      return value ? [`--${toFlagName(name)}`, String(value)] : [];
    });
  }

  warnings(): string[] {
    const unread = this.files.length > 0 ? [] : OF_KEYS;
    return unique([
      ...unread.map(
        (name) =>
          this.#options[name] !== undefined &&
          `--${toFlagName(name)} does not apply to generated keys. It is for key files and traces.`,
      ),
      this.#options.opColumn !== undefined &&
        !this.files.some(({ trace }) => trace) &&
        '--op-column does not apply to this run. It is for traces.',
      ...this.files.flatMap(({ name, summary, hasLives }) => [
        summary?.language === 'c++' &&
          !hasLives &&
          !summary.drops &&
          `The trace ${name} is from an earlier logger, so a destroyed map is replayed as a cleared one, a copy as insertions, and a value as one word. Log the program again with this hashbench_log.hpp.`,
        summary &&
          summary.operations - summary.preload < SHORT_TRACE &&
          `The trace ${name} has only ${plural(summary.operations - summary.preload, summary.preload ? 'timed operation' : 'operation')}, so the branch predictor learns it as it is replayed, which flatters branchy tables. Log at least ${plural(SHORT_TRACE, 'operation')}.`,
        summary?.mostLive === 0 &&
          `The trace ${name} sets no key, and a replay starts from empty, so every get misses. Log the sets that filled the table too, or give --op-map get=request to set each key that a get misses.`,
        summary?.dependsOnOrder &&
          `The trace ${name} removes first entries, and then uses keys that may have been among them. Each table removes its own, so its hits may differ from the program's, and its answers are checked only in an untimed replay that removes the program's keys.`,
      ]),
    ]).filter((warning) => typeof warning === 'string');
  }

  records(): Result['keyFiles'] {
    return this.files.map(({ name, path, digest, keysDigest, keyType, count, duplicates, notes, summary }) => ({
      name,
      arguments: [summary ? '--trace' : '--keys', path, ...this.#givenFlags(summary !== undefined)],
      ...(summary && { trace: summary }),
      digest,
      keysDigest,
      keyType,
      keys: count,
      duplicates,
      notes,
    }));
  }
}
