// What each step of a trace that was read finds of its key, in its map.
import { CLEAR, DELETE, DROP, eventOf, GET, LIFE, SET } from '../source.ts';
import { CODE_BITS, CODE_MASK, EMPTY_SET, HIT, LOAD, MISS, REQUEST } from './operations.ts';
import { originalOf, type ReadSteps } from './steps.ts';
import { KeyStates, walkMaps } from './walk.ts';

/** The flags of a step: the key was last set to an empty value, an earlier step has named it, and it is in the map. */
export const IS_EMPTY = 1;
export const IS_NAMED = 2;
export const IS_THERE = 4;
/** A key's state has the first two flags. Above them is the place at which it was last found or set, + 1, or 0 if it is gone. */
const STATE_BITS = 2;

export function findPresence(read: ReadSteps, distinctKeys: number): Uint8Array {
  const { keys, steps, maps } = read;
  const flags = new Uint8Array(steps.length);
  const states = new KeyStates(distinctKeys);
  function step(place: number, map: { clearedAt: number }): void {
    const code = (steps[place] as number) & CODE_MASK;
    const key = keys[place] as number;
    if (code === CLEAR || (code === LIFE && eventOf(key) === DROP)) map.clearedAt = place;
    const isSet = code === SET || code === EMPTY_SET;
    const isStored = isSet || code === HIT || code === LOAD || code === REQUEST;
    if (!isStored && code !== GET && code !== MISS && code !== DELETE) return;
    const state = states.get(key);
    const isThere = state >>> STATE_BITS > map.clearedAt;
    flags[place] = (state & (IS_EMPTY | IS_NAMED)) | (isThere ? IS_THERE : 0);
    const isEmpty = isSet || (code === REQUEST && !isThere) ? code === EMPTY_SET : (state & IS_EMPTY) > 0;
    const isThereAfter = isStored || (isThere && (code === GET || (code === MISS && isEmpty)));
    states.set(key, (isThereAfter ? (place + 1) << STATE_BITS : 0) | IS_NAMED | Number(isEmpty));
  }
  const originalAt = (place: number): number => originalOf(read, place);
  walkMaps(
    { length: steps.length, maps, mapAt: (place) => (steps[place] as number) >>> CODE_BITS, originalAt },
    { states: [states], start: () => ({ clearedAt: 0 }), step },
  );
  return flags;
}
