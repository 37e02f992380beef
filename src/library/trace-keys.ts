// How logMap writes a key.

/** Matches what must be escaped: control characters, lone surrogates, and a backslash that would look like the start of an escape. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}]|\\(?=x)/gu;

function quote(text: string): string {
  const escaped = text.replaceAll(UNPRINTABLE, (mark) => `\\x${mark.charCodeAt(0).toString(16).padStart(2, '0')};`);
  return `"${escaped.replaceAll('"', '""')}"`;
}

const objectNumbers = new WeakMap<WeakKey, number>();
let objects = 0;

/** Two keys get one name exactly when a Map takes them for the same. */
function stringifyKey(key: unknown): string {
  const text = typeof key === 'symbol' ? Symbol.keyFor(key) : key;
  if (typeof text === 'string') return `${typeof key}${quote(text)}`;
  if (typeof key !== 'symbol' && Object(key) !== key) return typeof key === 'bigint' ? `${key}n` : String(key);
  if (!objectNumbers.has(key as WeakKey)) objectNumbers.set(key as WeakKey, objects++);
  return `o${objectNumbers.get(key as WeakKey)}`;
}

/** Writes the keys of one map. Only those of one type can stand for themselves, since 1, 1n and "1" differ: the first such type that it meets. */
export class KeyEncoder {
  type: string | undefined;

  encode(key: unknown): string {
    const isPlain =
      typeof key === 'string' ||
      Number.isSafeInteger(key) ||
      (typeof key === 'bigint' && BigInt.asUintN(64, key) === key);
    if (isPlain) this.type ??= typeof key;
    if (!isPlain || typeof key !== this.type) return `?${stringifyKey(key)}`;
    return typeof key === 'string' ? quote(key) : String(key);
  }
}
