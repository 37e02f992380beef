// The library's operations on arrays of keys. They pass through the memory's first page, a chunk at a time.
import type { KeyType } from '../keys/key-type.ts';
import type { Kernel, Word } from '../tables/wasm/kernel.ts';
import { TableRefusal } from '../tables/wasm/refusal.ts';
import type { BulkTable } from './bulk-table.ts';

const CHUNK = 2048;
const KEYS_AT = 1024;
const VALUES_AT = 1024 + 9 * CHUNK;
const FOUND_AT = 1024 + 18 * CHUNK;

type Words = Uint32Array | BigUint64Array;
type AnyBulkKeys = Words | readonly string[];

interface SingleKeyMethods {
  readonly size: number;
  get(key: never): Word | undefined;
  set(key: never, value: never): unknown;
  delete(key: never): boolean;
}

export function createBulkMethods(
  table: SingleKeyMethods,
  keyType: KeyType,
  kernel: Kernel,
  memory: WebAssembly.Memory,
  refuseIfSealed: () => void,
): BulkTable<AnyBulkKeys, Words> {
  const Type = keyType === 'u64' ? BigUint64Array : Uint32Array;
  const stage = (address: number): Uint32Array => new Type(memory.buffer as ArrayBuffer, address, CHUNK) as Uint32Array;
  // A BigUint64Array is copied in the same way as a Uint32Array, so both are given the type Uint32Array.
  const stagedKeys = stage(KEYS_AT);
  const stagedValues = stage(VALUES_AT);
  const stagedFound = new Uint8Array(memory.buffer, FOUND_AT, CHUNK);
  const part = (array: AnyBulkKeys, from: number): Uint32Array => (array as Uint32Array).subarray(from, from + CHUNK);

  function check(role: 'keys' | 'values', array: unknown): void {
    if (role === 'keys' && keyType === 'string') {
      if (!Array.isArray(array) || array.findIndex((key) => typeof key !== 'string') >= 0)
        throw new TypeError("A string table's keys must be an array of strings.");
    } else if ((array as Words | undefined)?.[Symbol.toStringTag] !== Type.name)
      throw new TypeError(`A ${keyType} table's ${role} must be a ${Type.name}, as from ${Type.name}.from(${role}).`);
  }

  return {
    getMany(keys) {
      check('keys', keys);
      // Every element is written below, so neither array needs clearing first.
      const uncleared = (bytes: number): ArrayBuffer => Buffer.allocUnsafeSlow(bytes * keys.length).buffer;
      const values = new Type(uncleared(Type.BYTES_PER_ELEMENT)) as Uint32Array;
      const found = new Uint8Array(uncleared(1));
      for (let from = 0; from < keys.length && keyType !== 'string'; from += CHUNK) {
        const count = Math.min(keys.length - from, CHUNK);
        stagedKeys.set(part(keys, from));
        kernel.getMany(KEYS_AT, count, VALUES_AT, FOUND_AT);
        values.set(stagedValues.subarray(0, count), from);
        found.set(stagedFound.subarray(0, count), from);
      }
      for (let index = 0; index < keys.length && keyType === 'string'; index++) {
        const value = table.get(keys[index] as never);
        values[index] = Number(value ?? 0);
        found[index] = Number(value !== undefined);
      }
      return { values, found };
    },

    setMany(keys, values) {
      refuseIfSealed();
      check('keys', keys);
      check('values', values);
      if (keys.length !== values.length)
        throw new RangeError(`There are ${keys.length} keys and ${values.length} values. Give a value for each key.`);
      const before = table.size;
      const setEach = (from: number, end: number): void => {
        for (let done = from; done < end; done++) {
          try {
            table.set(keys[done] as never, values[done] as never);
          } catch (thrown) {
            if (!(thrown instanceof Error)) throw thrown;
            thrown.message = `${thrown.message.replace(/\.$/, '')}. The first ${done} of the ${keys.length} keys are set.`;
            throw Object.assign(thrown, { done, added: table.size - before });
          }
        }
      };
      for (let from = 0; from < keys.length; from += CHUNK) {
        const end = Math.min(keys.length, from + CHUNK);
        try {
          if (keyType !== 'string') {
            stagedKeys.set(part(keys, from));
            stagedValues.set(part(values, from));
            kernel.setMany(KEYS_AT, end - from, VALUES_AT);
            continue;
          }
        } catch (thrown) {
          if (!(thrown instanceof TableRefusal)) throw thrown;
        }
        // String keys are always set one at a time. After a refusal, so are the chunk's integer keys: repeating a set is harmless, and finds the refused key.
        setEach(from, end);
      }
      return table.size - before;
    },

    deleteMany(keys) {
      refuseIfSealed();
      check('keys', keys);
      const before = table.size;
      if (keyType === 'string') for (const key of keys) table.delete(key as never);
      for (let from = 0; from < keys.length && keyType !== 'string'; from += CHUNK) {
        stagedKeys.set(part(keys, from));
        kernel.deleteKeys(KEYS_AT, Math.min(keys.length - from, CHUNK));
      }
      return before - table.size;
    },
  };
}
