// Redis deletes a list, hash, set or sorted set when it becomes empty. MONITOR shows no replies, so their members are followed here.
// A container is taken to be empty until the trace adds to it.

/** A list, or the members of any other container with their scores. */
type Container = string[] | Map<string, number>;

/** Popping from a larger sorted set looks only at so many members, so that it takes no quadratic time. */
const MAX_RANKED = 1024;

const everyOther = (words: string[]): string[] => words.filter((_, place) => place % 2 === 0);
const isLeft = (word = ''): boolean => /^l/i.test(word);

/** The places from `first` to `last`, which count from the end if they are negative. */
function between<Item>(items: Item[], first = '', last = ''): Item[] {
  return items.slice(Number(first), Number(last) === -1 ? undefined : Number(last) + 1);
}

/** Whether a score is on the inner side of a bound such as "5", "(5" or "-inf". `side` is 1 for a lower bound, and -1 for an upper one. */
function isWithinBound(score: number, bound: string, side: number): boolean {
  const limit = Number(bound.replace('(', '').replace(/inf/i, 'Infinity'));
  return score === limit ? bound[0] !== '(' : side * score > side * limit;
}

function ranked(members: Map<string, number>, maxCount = members.size): string[] {
  const some: [string, number][] = [];
  for (const entry of members) if (some.push(entry) >= maxCount) break;
  return some.sort(([, left], [, right]) => left - right).map(([member]) => member);
}

/** The members that a command adds, with their scores. */
function addedBy(command: string, words: string[]): [string, number][] {
  const plain = (members: string[]): [string, number][] => members.map((member) => [member, 0]);
  if (/^h(?:m?set|setnx|incrby)/.test(command)) return plain(everyOther(words));
  if (command === 'sadd') return plain(words);
  if (command !== 'zadd' && command !== 'zincrby') return [];
  const pairs = words.slice(words.findIndex((word) => !/^(?:nx|xx|gt|lt|ch|incr)$/i.test(word)));
  return everyOther(pairs).map((score, place) => [
    pairs[2 * place + 1] ?? '',
    Number(score.replace(/inf/i, 'Infinity')),
  ]);
}

function removedBy(command: string, words: string[], members: Map<string, number>): string[] {
  const [first = '1', second = ''] = words;
  const popped = (): string[] => ranked(members, Math.max(Number(first), command === 'spop' ? 1 : MAX_RANKED));
  if (['hdel', 'srem', 'zrem'].includes(command)) return words;
  if (command === 'spop' || command === 'zpopmin') return popped().slice(0, Number(first));
  if (command === 'zpopmax') return popped().reverse().slice(0, Number(first));
  if (command === 'zremrangebyrank') return between(ranked(members), first, second);
  if (command !== 'zremrangebyscore') return [];
  return [...members]
    .filter(([, score]) => isWithinBound(score, first, 1) && isWithinBound(score, second, -1))
    .map(([member]) => member);
}

/** The containers of one database, by key. */
export class Containers extends Map<string, Container> {
  /** Follows a command on one key, and returns whether it has emptied that container. */
  follow(command: string, key: string, words: string[]): boolean {
    const added = addedBy(command, words);
    if (!this.has(key) && added.length > 0) this.set(key, new Map());
    if (!this.has(key) && /^[lr]push$/.test(command)) this.set(key, []);
    const container = this.get(key);
    if (!container) return false;
    if (Array.isArray(container)) followList(container, command, words);
    else {
      for (const [member, score] of added)
        container.set(member, score + (command === 'zincrby' ? (container.get(member) ?? 0) : 0));
      for (const member of removedBy(command, words, container)) container.delete(member);
    }
    return (Array.isArray(container) ? container.length : container.size) === 0 && this.delete(key);
  }

  /** The member that a move takes from this container, if it has it. `place` is an end of a list, or a member of a set. */
  moved(key: string, place: string): string | undefined {
    const container = this.get(key);
    if (Array.isArray(container)) return container.at(isLeft(place) ? 0 : -1);
    return container?.has(place) ? place : undefined;
  }
}

function followList(list: string[], command: string, words: string[]): void {
  const [first = '1', second = ''] = words;
  if (/^[lr]pushx?$/.test(command)) for (const word of words) list[isLeft(command) ? 'unshift' : 'push'](word);
  else if (/^[lr]pop$/.test(command))
    for (let left = Math.min(Number(first), list.length); left > 0; left--) list[isLeft(command) ? 'shift' : 'pop']();
  else if (command === 'linsert' && list.includes(second))
    list.splice(list.indexOf(second) + Number(/^a/i.test(first)), 0, words[2] ?? '');
  else if (command === 'ltrim') for (const item of between(list.splice(0), first, second)) list.push(item);
  else if (command === 'lrem') {
    const find = (): number => (Number(first) < 0 ? list.lastIndexOf(second) : list.indexOf(second));
    for (let left = Math.abs(Number(first)) || list.length; left > 0 && find() >= 0; left--) list.splice(find(), 1);
  }
}
