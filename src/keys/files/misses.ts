// Generates absent keys for lookups that miss. They resemble the file's keys, so that a weak hash clusters them as it would real misses.
import { Random } from '../../common/random.ts';
import type { AnyKeyType } from '../key-type.ts';
import { recordBytes } from '../source.ts';
import type { KeySet } from './key-set.ts';

/** Each absent integer is a little above a real key, and keeps the low bits that all real keys share. */
function addIntegers(keys: KeySet, keyType: AnyKeyType, random: Random): void {
  const isWide = keyType !== 'u32';
  const width = keyType === 'u128' ? 4 : 2;
  const count = keys.count;
  let differing = 0;
  for (let index = 1; index < count; index++)
    differing |= (keys.words[width * index] as number) ^ (keys.words[0] as number);
  let step = (differing & -differing) >>> 0;
  if (differing === 0) step = isWide ? 2 ** 32 : 1;
  let maxSteps = 16;
  const miss = new Uint32Array(width);
  for (let index = 0; index < count; index++) {
    if (width > 2) miss.set(keys.key(index));
    for (let tries = 1; ; tries++) {
      const low = (keys.words[width * index] as number) + step * (1 + random.below(maxSteps));
      miss[0] = low % 2 ** 32;
      miss[1] = isWide ? (keys.words[width * index + 1] as number) + Math.floor(low / 2 ** 32) : 0;
      if (keys.add(miss, width)) break;
      if (tries % 8 !== 0) continue;
      if (maxSteps * step < 2 ** (isWide ? 52 : 32)) maxSteps = Math.min(2 * maxSteps, 2 ** 31);
      else step = Math.max(step / 2, 1);
    }
  }
}

/** Each absent string is a real key with characters replaced by those at the same positions in other keys. If that gives no new key, letters are appended. */
function addStrings(keys: KeySet, longest: number, random: Random): void {
  const count = keys.count;
  const miss = new Uint32Array(recordBytes(longest + 256) / 4);
  const bytes = new Uint8Array(miss.buffer, 4);
  for (let index = 0; index < count; index++) {
    miss.set(keys.key(index));
    let length = miss[0] as number;
    for (let tries = 0; tries === 0 || !keys.add(miss, recordBytes(length) / 4); tries++) {
      const donor = keys.key(random.below(count));
      const place = random.below(Math.min(length, donor[0] as number));
      const byte = ((donor[1 + (place >> 2)] as number) >>> (8 * (place & 3))) & 255;
      if (tries >= 32) {
        bytes.fill(0, length, length + 4);
        bytes[length] = 97 + random.below(26);
        miss[0] = ++length;
      } else if (byte < 128 && (bytes[place] as number) < 128) bytes[place] = byte;
    }
  }
}

/** Appends one absent key for each key in the set. The absent keys depend only on the set, and not on the run's seed. */
export function addMisses(keys: KeySet, keyType: AnyKeyType, longest: number): void {
  const random = new Random(0, 'misses');
  if (keyType === 'string') addStrings(keys, longest, random);
  else addIntegers(keys, keyType, random);
}
