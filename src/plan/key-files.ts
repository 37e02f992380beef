// The key files of a plan, each read once for each key type.
import { basename } from 'node:path';
import type { Hints } from '../keys/file/layout.ts';
import type { KeyFile } from '../keys/file/read.ts';
import type { KeyType } from '../keys/key-type.ts';
import { PATTERNS } from '../keys/patterns.ts';
import type { Result } from '../results/schema.ts';
import { UDB3_KEYS } from '../workloads/udb3.ts';
import { freeName } from './catalog.ts';

export interface NamedKeyFile extends KeyFile {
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

  async open(path: string, asked: KeyType | undefined): Promise<NamedKeyFile> {
    const find = (keyType: KeyType | undefined): NamedKeyFile | undefined =>
      this.files.find((file) => file.path === path && file.keyType === keyType);
    const known = find(asked ?? this.#inferred.get(path));
    if (known) return known;
    const { readKeyFile } = await import('../keys/file/read.ts');
    const read = readKeyFile(path, { ...this.#hints, keyType: asked });
    if (!asked) this.#inferred.set(path, read.keyType);
    const taken = [
      UDB3_KEYS,
      ...[...PATTERNS, ...this.files.filter((file) => file.path !== path)].map(({ name }) => name),
    ];
    const file = find(read.keyType) ?? { ...read, path, name: freeName(basename(path), taken) };
    if (!this.files.includes(file)) this.files.push(file);
    return file;
  }

  records(): Result['keyFiles'] {
    const { keyColumn, keyHeader } = this.#hints;
    const flags = [
      ...(keyColumn === undefined ? [] : ['--key-column', keyColumn]),
      ...(keyHeader === undefined ? [] : [keyHeader ? '--key-header' : '--no-key-header']),
    ];
    return this.files.map(({ name, path, digest, keysDigest, keyType, count, duplicates, notes }) => ({
      name,
      arguments: ['--keys', path, ...flags],
      digest,
      keysDigest,
      keyType,
      keys: count,
      duplicates,
      notes,
    }));
  }
}
