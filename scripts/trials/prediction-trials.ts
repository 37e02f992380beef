// Whether a program's trace predicts its real times with std, boost, absl and tsl-robin, or in JavaScript with two kinds of Map.
// Usage: npx jiti scripts/trials/prediction-trials.ts [PROGRAM...] [flags for `hashbench run`, such as --pressure 32M]
// A program's time in its map is its whole time, less its time with a map that only plays back answers (programs/tape.hpp).
// The JavaScript program and those in ONLY_MAPS do next to nothing else, so their whole time counts.
// The machine's speed wanders, so a program's ratio is the median of its turns' ratios, and it takes turns before and after its replay.
import { execFile, execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { median } from '../../src/analysis/statistics/estimate.ts';
import { at, groupBy, range } from '../../src/common/collections.ts';
import { packagePath } from '../../src/common/node/paths.ts';
import { columns } from '../../src/report/terminal/text.ts';
import { isMeasured, workKey } from '../../src/results/cases.ts';
import type { Result } from '../../src/results/schema.ts';
import { sha256Hex } from '../../src/tables/cache.ts';
import { hashbench, write } from './trials.ts';

const TURNS = 6;
const SCRIPT = 'oldest-key';
/** These destroy, copy and shrink maps, or have large values. */
const ONLY_MAPS = ['accounts', 'connections', 'group-by', 'undo-history'];
const MAPS: Record<string, { header: string; type: string }> = {
  std: { header: 'unordered_map', type: 'std::unordered_map' },
  boost: { header: 'boost/unordered/unordered_flat_map.hpp', type: 'boost::unordered_flat_map' },
  absl: { header: 'absl/container/flat_hash_map.h', type: 'absl::flat_hash_map' },
  'tsl-robin': { header: 'tsl/robin_map.h', type: 'tsl::robin_map' },
};
/** The first of a language's tables is the one that ratios are over. */
const TABLES = ['boost', 'std', 'absl', 'tsl-robin'];
const SCRIPT_TABLES = ['cursor-map', 'js-map'];
const programTables = (program: string): string[] => (program === SCRIPT ? SCRIPT_TABLES : TABLES);
const PREAMBLES: Record<string, string> = {
  ...Object.fromEntries(
    Object.entries(MAPS).map(([name, { header, type }]) => [name, `#include <${header}>\n#define MAP ${type}`]),
  ),
  logging:
    '#include "hashbench_log.hpp"\ntemplate <class Key, class Value> using MAP = hashbench::logged<std::unordered_map<Key, Value>>;',
  recording: '#include "tape.hpp"\n#define MAP tape::recording',
  playing: '#define PLAYING\n#include "tape.hpp"\n#define MAP tape::playing',
};

const folder = packagePath('scripts', 'trials', 'programs');
const words = process.argv.slice(2);
const all = readdirSync(folder)
  .flatMap((name) => (name.endsWith('.cpp') ? [basename(name, '.cpp')] : []))
  .concat(SCRIPT);
const chosen = words.some((word) => all.includes(word)) ? all.filter((name) => words.includes(name)) : all;
const programs = all.filter((name) => name !== SCRIPT);
const flags = words.filter((word) => !all.includes(word));
const binaries = new Map<string, string>();
const inputs = [...readdirSync(folder).map((name) => join(folder, name)), packagePath('native', 'hashbench_log.hpp')];
const version = sha256Hex(inputs.map((path) => readFileSync(path, 'utf8')).join()).slice(0, 8);

/** One binary holds every program, since a map's headers take most of the time to compile. */
async function build(name: string): Promise<void> {
  const held = programs.filter((program) => !(ONLY_MAPS.includes(program) && PREAMBLES[name]?.includes('tape.hpp')));
  const source = write(
    `${name}-${version}.cpp`,
    `#include "program.hpp"\n${PREAMBLES[name]}
${held.map((program, index) => `namespace p${index} {\n#include "${program}.cpp"\n}`).join('\n')}
int main(int, char **words) {
${held.map((program, index) => `  if (words[1] == std::string("${program}")) return p${index}::main();`).join('\n')}
}`,
  );
  binaries.set(name, `${source}.out`);
  if (existsSync(`${source}.out`)) return;
  const nativeFlag = process.arch === 'x64' ? '-march=native' : '-mcpu=native';
  const speed = name === 'logging' || name === 'recording' ? ['-O1'] : ['-O3', nativeFlag];
  const libraries = name === 'absl' ? ['-labsl_raw_hash_set', '-labsl_hash'] : [];
  await promisify(execFile)('c++', [
    '-std=c++20',
    '-DNDEBUG',
    ...speed,
    '-I',
    folder,
    '-I',
    packagePath('native'),
    source,
    '-o',
    `${source}.out`,
    ...libraries,
  ]);
}

/** A program's seconds with each map, and with none under the name `playing`. */
type Turn = Record<string, number>;

/** Logs a program, and gives its trace and a way to time it. */
function logProgram(program: string): { trace: string; takeTurns(): Turn[] } {
  const env = { HASHBENCH_TRACE: write(`${program}.csv`, ''), TAPE: write('tape', '') };
  const checksums = new Set<string>();
  function run(name: string): number {
    const [command = '', ...rest] =
      program === SCRIPT ? [process.execPath, join(folder, `${SCRIPT}.mjs`), name] : [binaries.get(name), program];
    const output = execFileSync(command, rest, { env, encoding: 'utf8' }).split(' ');
    if (checksums.add(at(output, 0)).size > 1) throw new Error(`${program} gives another checksum with ${name}.`);
    return Number(output[1]);
  }
  run('logging');
  const hasTape = program !== SCRIPT && !ONLY_MAPS.includes(program);
  if (hasTape) run('recording');
  const timed = [...programTables(program), ...(hasTape ? ['playing'] : [])];
  function takeTurn(turn: number): Turn {
    const order = timed.map((_, place) => at(timed, (turn + place) % timed.length));
    return Object.fromEntries(order.map((name) => [name, run(name)]));
  }
  return { trace: env.HASHBENCH_TRACE, takeTurns: () => range(TURNS).map(takeTurn) };
}

const waiting = chosen.some((name) => name !== SCRIPT) ? Object.keys(PREAMBLES) : [];
await Promise.all(
  range(availableParallelism()).map(async () => {
    for (let name = waiting.shift(); name; name = waiting.shift()) await build(name);
  }),
);
const rounds = flags.some((flag) => flag.startsWith('--rounds')) ? [] : ['--rounds', '3'];

const rows = [['program', 'operations', 'in the map', 'real / predicted', 'fastest', 'named', 'over the fastest']];
const errors: number[] = [];
let right = 0;
for (const program of chosen) {
  const tables = programTables(program);
  const [reference = '', ...others] = tables;
  const { trace, takeTurns } = logProgram(program);
  const turns = takeTurns();
  const named = tables.map((table) => (table === 'cursor-map' ? join(folder, `${table}.mjs`) : table));
  const { data } = hashbench<Result>(
    'run',
    '--trace',
    trace,
    '--table',
    named.join(),
    '--no-explain',
    ...rounds,
    ...flags,
  );
  turns.push(...takeTurns());
  const typical = (figure: (turn: Turn) => number): number => median(turns.map(figure));
  const seconds = (table: string): number => typical((turn) => Number(turn[table]));
  const inMap = (turn: Turn, table: string): number => Number(turn[table]) - (turn.playing ?? 0);
  for (const group of groupBy(data.cases, (item) => workKey(item)).values()) {
    const [{ id, table: first }] = group;
    const unmeasured = group.find((item) => !isMeasured(item));
    if (unmeasured) {
      console.error(`${unmeasured.id} was not replayed: ${unmeasured.reason}`);
      process.exitCode = 1;
      continue;
    }
    const predicted = (table: string): number =>
      group.find((item) => item.table === table)?.nsPerOp?.median ?? Number.NaN;
    const ratios = others.map((table) => ({
      table,
      really: typical((turn) => inMap(turn, table) / inMap(turn, reference)),
      traced: predicted(table) / predicted(reference),
    }));
    errors.push(...ratios.map(({ really, traced }) => Math.abs(traced / really - 1)));
    const fastestBy = (time: (table: string) => number): string =>
      at(
        tables.toSorted((left, other) => time(left) - time(other)),
        0,
      );
    const fastest = fastestBy(seconds);
    const winner = fastestBy(predicted);
    right += Number(winner === fastest);
    rows.push([
      id.slice(first.length + 1),
      String(data.keyFiles[0]?.trace?.operations),
      `${reference}: ${(1000 * typical((turn) => inMap(turn, reference))).toFixed(1)} of ${(1000 * seconds(reference)).toFixed(1)} ms`,
      ratios.map(({ table, really, traced }) => `${table} ${really.toFixed(2)} / ${traced.toFixed(2)}`).join(', '),
      fastest,
      winner,
      (seconds(winner) / seconds(fastest)).toFixed(2),
    ]);
  }
}
console.log(columns(rows).join('\n'));
console.log(
  `The fastest table is named in ${right} of ${rows.length - 1}. The median error of a ratio is ${(100 * median(errors)).toFixed(0)}%.`,
);
