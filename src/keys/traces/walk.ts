// Follows the contents of a trace's maps in arrays that a key's number indexes, with no hash table and no copying.
//
// Maps affect each other only where one is copied. So each map's steps are visited by themselves. Where a copy is taken, the walk
// turns to the copy's steps, and then undoes them and goes on with the original's. It takes one visit for each step.
import { ensureCapacity } from '../files/key-set.ts';

/** A number for each key of the map that is being visited. It starts as 0. */
export class KeyStates {
  readonly #states: Uint32Array;
  /** Pairs of a key and the state that it had. */
  #undoLog: Uint32Array = new Uint32Array(1024);
  #logged = 0;
  readonly #marks: number[] = [];

  constructor(keys: number) {
    this.#states = new Uint32Array(keys);
  }

  get(key: number): number {
    return this.#states[key] as number;
  }

  set(key: number, state: number): void {
    if (this.#marks.length > 0 && state !== this.#states[key]) {
      this.#undoLog = ensureCapacity(this.#undoLog, this.#logged + 2);
      this.#undoLog[this.#logged++] = key;
      this.#undoLog[this.#logged++] = this.#states[key] as number;
    }
    this.#states[key] = state;
  }

  mark(): void {
    this.#marks.push(this.#logged);
  }

  /** Goes back to the last mark, if there is one. */
  undo(): void {
    const mark = this.#marks.pop() ?? 0;
    for (; this.#logged > mark; this.#logged -= 2)
      this.#states[this.#undoLog[this.#logged - 2] as number] = this.#undoLog[this.#logged - 1] as number;
  }
}

export interface WalkedTrace {
  length: number;
  maps: number;
  mapAt(place: number): number;
  /** The map that this step copies, or -1 if it copies none. */
  originalAt(place: number): number;
}

export interface MapVisitor<Totals> {
  states: KeyStates[];
  /** What else is known of a map that starts empty. A copy starts with a shallow copy of its original's. */
  start(): Totals;
  /** The step that makes a copy is the copy's first. */
  step(place: number, totals: Totals): void;
  /** The map has no more steps. `isLast` is false if a copy takes its place. */
  end?(map: number, totals: Totals, isLast: boolean): void;
}

const END = -1;

/** Links each step to the next of its map. A copying step lies in its original's list, and `firstOfCopy` has the start of its own. */
function linkSteps({ length, maps, mapAt, originalAt }: WalkedTrace) {
  const next = new Int32Array(length + maps).fill(END);
  const firstOfCopy = new Int32Array(length).fill(END);
  /** For each map, the element of `next` that its next step goes into, or else the complement of the step that copied it. */
  const tails = Int32Array.from({ length: maps }, (_, map) => length + map);
  const lastCopies = new Int32Array(maps).fill(END);
  for (let place = 0; place < length; place++) {
    const original = originalAt(place);
    const map = original < 0 ? mapAt(place) : original;
    const tail = tails[map] as number;
    if (tail < 0) firstOfCopy[~tail] = place;
    else next[tail] = place;
    tails[map] = place;
    if (original < 0) continue;
    tails[mapAt(place)] = ~place;
    lastCopies[mapAt(place)] = place;
  }
  return { next, firstOfCopy, lastCopies };
}

export function walkMaps<Totals extends object>(trace: WalkedTrace, visitor: MapVisitor<Totals>): void {
  const { length, maps, mapAt, originalAt } = trace;
  if (maps === 1) {
    const totals = visitor.start();
    for (let place = 0; place < length; place++) visitor.step(place, totals);
    visitor.end?.(0, totals, true);
    return;
  }
  const { next, firstOfCopy, lastCopies } = linkSteps(trace);
  /** The map being visited, after the originals that wait for it. `copiedAt` is END for one that started empty. */
  const lives: { map: number; copiedAt: number; place: number; totals: Totals }[] = [];
  function enter(life: (typeof lives)[number]): void {
    for (const states of visitor.states) states.mark();
    lives.push(life);
  }
  for (let map = 0; map < maps; map++) {
    enter({ map, copiedAt: END, place: next[length + map] as number, totals: visitor.start() });
    for (let life = lives.at(-1); life; life = lives.at(-1)) {
      let { place } = life;
      for (; place !== END && originalAt(place) < 0; place = next[place] as number) visitor.step(place, life.totals);
      if (place === END) {
        visitor.end?.(life.map, life.totals, lastCopies[life.map] === life.copiedAt);
        for (const states of visitor.states) states.undo();
        lives.pop();
        continue;
      }
      life.place = next[place] as number;
      const totals = { ...life.totals };
      enter({ map: mapAt(place), copiedAt: place, place: firstOfCopy[place] as number, totals });
      visitor.step(place, totals);
    }
  }
}
