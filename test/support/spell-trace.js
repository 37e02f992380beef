import { OPERATION_BITS } from '../../src/keys/source.ts';

const WORDS = ['get', 'set', 'delete', 'clear', 'iterate'];

function keyOf({ keys, keyType }, index) {
  const words = keys.key(index);
  return keyType === 'string'
    ? Buffer.from(words.buffer, words.byteOffset + 4, words[0]).toString()
    : (BigInt(words[1]) << 32n) + BigInt(words[0]);
}

/** A trace that was read, as in "set a; get a @1; clear". Operations on map 0 do not name it. */
export function spell(file) {
  return Array.from(file.trace.steps, (step, at) => {
    const [code, map] = [step % 2 ** OPERATION_BITS, step >> OPERATION_BITS];
    return `${WORDS[code]}${code < 3 ? ` ${keyOf(file, file.trace.keys[at])}` : ''}${map > 0 ? ` @${map}` : ''}`;
  }).join('; ');
}
