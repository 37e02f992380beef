// The key files of a plan, each read once for each key type.
import { basename } from 'node:path';
import { unique } from '../common/collections.ts';
import { plural } from '../common/units.ts';
import { STANDARD_INPUT } from '../keys/file/bytes.ts';
import type { KeyFile } from '../keys/file/collector.ts';
import type { Hints } from '../keys/file/layout.ts';
import type { TraceFile } from '../keys/file/trace.ts';
import type { KeyType } from '../keys/key-type.ts';
import { PATTERNS } from '../keys/patterns.ts';
import type { Result } from '../results/schema.ts';
import { UDB3_KEYS } from '../workloads/udb3.ts';
import { freeName } from './catalog.ts';

/** A shorter trace, replayed, is in part learnt by the branch predictor. */
const SHORT_TRACE = 2 ** 18;

export interface NamedKeyFile extends KeyFile, Partial<Pick<TraceFile, 'trace' | 'summary'>> {
  name: string;
  path: string;
}

export class KeyFiles {
  readonly files: NamedKeyFile[] = [];
  readonly #inferred = new Map<string, KeyType>();
  readonly #hints: Hints;

  constructor(hints: Hints) {
    this.#hints = { keyColumn: hints.keyColumn, keyHeader: hints.keyHeader };
  }

  async open(path: string, asked: KeyType | undefined, isTrace: boolean): Promise<NamedKeyFile> {
    const isSame = (file: NamedKeyFile): boolean => file.path === path && Boolean(file.trace) === isTrace;
    const find = (keyType: KeyType | undefined): NamedKeyFile | undefined =>
      this.files.find((file) => isSame(file) && file.keyType === keyType);
    const known = find(asked ?? this.#inferred.get(`${isTrace} ${path}`));
    if (known) return known;
    const reader = isTrace
      ? (await import('../keys/file/trace.ts')).readTrace
      : (await import('../keys/file/read.ts')).readKeyFile;
    const read = reader(path, { ...this.#hints, keyType: asked });
    if (!asked) this.#inferred.set(`${isTrace} ${path}`, read.keyType);
    const taken = [UDB3_KEYS, ...[...PATTERNS, ...this.files.filter((file) => !isSame(file))].map(({ name }) => name)];
    const file = find(read.keyType) ?? {
      ...read,
      path,
      name: freeName(path === STANDARD_INPUT ? 'stdin' : basename(path), taken),
    };
    if (!this.files.includes(file)) this.files.push(file);
    return file;
  }

  warnings(): string[] {
    return unique(
      this.files.flatMap(({ name, summary }) => [
        summary &&
          summary.operations < SHORT_TRACE &&
          `The trace ${name} has only ${plural(summary.operations, 'operation')}, so the branch predictor learns it as it is replayed, which flatters branchy tables. Log at least ${plural(SHORT_TRACE, 'operation')}.`,
        summary?.sets === 0 &&
          `The trace ${name} sets no key, and a replay starts from empty, so every get misses. Log the sets that filled the table too.`,
      ]),
    ).filter((warning) => typeof warning === 'string');
  }

  records(): Result['keyFiles'] {
    const { keyColumn, keyHeader } = this.#hints;
    const flags = [
      ...(keyColumn === undefined ? [] : ['--key-column', keyColumn]),
      ...(keyHeader === undefined ? [] : [keyHeader ? '--key-header' : '--no-key-header']),
    ];
    return this.files.map(({ name, path, digest, keysDigest, keyType, count, duplicates, notes, summary }) => ({
      name,
      arguments: [summary ? '--trace' : '--keys', path, ...flags],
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
