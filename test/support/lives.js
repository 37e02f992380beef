import { range } from '../../src/common/collections.ts';
import { Random } from '../../src/common/random.ts';

export const LOG_HEADING = 'op,key,map\n# c++\n# lives\n';

/** A seeded log of four maps that are dropped, copied and shrunk, with what real Sets made of it. `spell` writes a key. */
export function logOfLives(seed, spell = String) {
  const random = new Random(seed, 'lives');
  const maps = range(4).map(() => new Set());
  const lines = [];
  let hits = 0;
  let mostLive = 0;
  for (let place = 0; place < 4000; place++) {
    const map = random.below(4);
    const key = random.below(400);
    const roll = random.below(1000);
    const original = (map + 1 + random.below(3)) % 4;
    if (roll < 500) {
      maps[map].add(key);
      lines.push(`set,${spell(key)},${map}`);
    } else if (roll < 800) {
      hits += Number(maps[map].has(key));
      lines.push(`get,${spell(key)},${map}`);
    } else if (roll < 960) {
      maps[map].delete(key);
      lines.push(`delete,${spell(key)},${map}`);
    } else if (roll < 975) {
      maps[map] = new Set(maps[original]);
      lines.push(`copy,${original},${map}`);
    } else if (roll < 981) {
      maps[map].clear();
      lines.push(`${roll % 2 ? 'drop' : 'clear'},,${map}`);
    } else lines.push(`${['shrink,0', 'shrink,64', 'iterate,', 'reserve,900'][roll % 4]},${map}`);
    mostLive = Math.max(mostLive, maps[0].size + maps[1].size + maps[2].size + maps[3].size);
  }
  return { text: `${LOG_HEADING}${lines.join('\n')}\ndrop,,1\ndrop,,2\n`, hits, mostLive };
}
