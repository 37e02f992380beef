import { at } from '../../common/collections.ts';
import { measureNanoseconds } from '../../common/node/clock.ts';
import { deriveSeed, Random } from '../../common/random.ts';
import type { StudyRows } from '../../results/study-schema.ts';
import { indexOfAll, layOutSearch } from '../../tables/wasm/rabin-karp.ts';
import { openTools } from '../../tables/wasm/tools.ts';
import { WrongAnswer } from '../workload.ts';
import type { StudyContext } from './study.ts';
import { inTurns } from './turns.ts';

const TEXTS = [
  { name: '26 random letters', letters: 26, bytes: 2 ** 19, patternBytes: 16 },
  { name: '4 random letters', letters: 4, bytes: 2 ** 19, patternBytes: 8 },
  { name: 'one letter repeated', letters: 1, bytes: 2 ** 15, patternBytes: 256 },
];

export function randomText(bytes: number, letters: number, random: Random): Buffer {
  return Buffer.from(new Uint8Array(bytes).map(() => 97 + random.below(letters)));
}

export function search({ workspace, seed }: StudyContext): StudyRows {
  const { searchBytes } = openTools(workspace.memory);
  const base = BigInt(deriveSeed(seed, 'base'));
  const searches = TEXTS.map(({ name, letters, bytes, patternBytes }) => {
    const text = randomText(bytes, letters, new Random(seed, name));
    const pattern = text.subarray(1000, 1000 + patternBytes);
    const run = layOutSearch(workspace, text, pattern, 1);
    const expected = indexOfAll(text, pattern);
    if (String(run(searchBytes, base).positions) !== String(expected))
      throw new WrongAnswer(`wrong answer: Rabin-Karp and Buffer.indexOf differ on ${name}`);
    const times = inTurns(
      [() => run(searchBytes, base), () => indexOfAll(text, pattern)].map(
        (work) => () => measureNanoseconds(work) / bytes,
      ),
    );
    return {
      text: name,
      bytes,
      patternBytes,
      matches: expected.length,
      rabinKarpNsPerByte: at(times, 0),
      indexOfNsPerByte: at(times, 1),
    };
  });
  return { searches };
}
