import { DROP, EVENT_BITS, eventOf, FIRST, KEEP_ALL, LIFE, OPERATION_BITS, RESERVE } from '../../src/keys/source.ts';

const WORDS = ['get', 'set', 'delete', 'clear', 'iterate', 'first', 'reserve'];
const EVENTS = ['drop', 'copy', 'assign', 'shrink'];

function spellKey({ keys, keyType }, index) {
  const words = keys.key(index);
  return keyType === 'string'
    ? Buffer.from(words.buffer, words.byteOffset + 4, words[0]).toString()
    : (BigInt(words[1]) << 32n) + BigInt(words[0]);
}

/** A trace that was read, as in "set a; get a @1; clear". Operations on map 0 do not name it. */
export function spellTrace(file) {
  return Array.from(file.trace.steps, (step, at) => {
    const code = step % 2 ** OPERATION_BITS;
    const map = step >> OPERATION_BITS;
    const operand = file.trace.operands?.[at];
    const where = map > 0 ? ` @${map}` : '';
    if (code === LIFE)
      return `${EVENTS[eventOf(operand)]}${eventOf(operand) === DROP ? '' : ` ${operand >>> EVENT_BITS}`}${where}`;
    const takes = code === FIRST && operand !== KEEP_ALL;
    return `${takes ? 'take' : WORDS[code]}${code === RESERVE ? ` ${operand}` : ''}${code < 3 || takes ? ` ${spellKey(file, file.trace.keys[at])}` : ''}${where}`;
  }).join('; ');
}
