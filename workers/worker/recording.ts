// A native table's calls, written down so that native/replay.c can make them again in a process of its own: with
// every allocation counted, or under Valgrind. The timed process then needs no bookkeeping.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { CacheShape } from '../../src/common/cache-shape.ts';
import { lastOf, sumOf } from '../../src/common/collections.ts';
import { errorCode } from '../../src/common/errors.ts';
import { KiB } from '../../src/common/units.ts';
import type { Replay } from '../../src/plan/case.ts';
import type { Workspace } from '../../src/shared-memory.ts';
import type { CallRecorder } from '../../src/tables/native/instance.ts';
import { KEEPING_TUNABLES } from '../../src/tables/native/instance.ts';
import { hashSeed } from '../../src/tables/wasm/kernel.ts';
import type { PreparedWorkload } from '../../src/workloads/workload.ts';
import type { Counts } from '../protocol/messages.ts';
import type { Meter } from './batch-timer.ts';
import type { Draw } from './draw.ts';

/** The count stands unless the system's own figure is above it by both of these. */
const AGREEMENT = { share: 0.02, bytes: 32 * KiB };
/** How much longer than a case's timeout a replay under Valgrind may take. */
const VALGRIND_SLOWNESS = 20;

type Replayed = Replay & { library: string };

export interface ValgrindCounts {
  instructions: number;
  firstMisses: number;
  lastMisses: number;
  mispredicts: number;
}

/** The sums in a callgrind file, which leaves out zeros at the end of its line. */
export function readCallgrind(text: string): ValgrindCounts {
  const words = (name: string): string[] =>
    new RegExp(`^${name}: *(.*)$`, 'm').exec(text)?.[1]?.trim().split(/ +/) ?? [];
  const events = words('events');
  const totals = words('(?:summary|totals)');
  const sum = (...names: string[]): number => sumOf(names, (name) => Number(totals[events.indexOf(name)] ?? 0));
  if (sum('Ir') === 0) throw new Error('Valgrind counted no instruction');
  return {
    instructions: sum('Ir'),
    firstMisses: sum('D1mr', 'D1mw'),
    lastMisses: sum('DLmr', 'DLmw'),
    mispredicts: sum('Bcm', 'Bim'),
  };
}

/** A line that native/weigh.h wrote. */
function parseWeights(line: string, operations: number): Partial<Counts> {
  const [counted = 0, peak = 0, allocations = 0, mappings = 0, reservations = 0, independent = 0] = line
    .trim()
    .split(' ')
    .map(Number);
  const isExact =
    counted > 0 && reservations === 0 && independent <= counted + Math.max(AGREEMENT.share * counted, AGREEMENT.bytes);
  const bytes = isExact ? counted : Math.max(counted, independent);
  return {
    bytes: bytes || null,
    peakBytes: (reservations === 0 && peak + bytes - counted) || null,
    mapsPages: mappings > 0 || undefined,
    isExact,
    bytesFrom: 'replay',
    allocations: allocations / operations,
  };
}

export class Recording {
  readonly #programs: Replayed;
  readonly #draw: Draw;
  readonly #workspace: Workspace;
  readonly #seconds: number;
  #calls: { line: string; isMarked: boolean }[] = [];
  #isMarking = false;
  #operations = 0;
  #marksRuns = true;

  constructor(programs: Replayed, draw: Draw, workspace: Workspace, timeoutSeconds: number) {
    this.#programs = programs;
    this.#draw = draw;
    this.#workspace = workspace;
    this.#seconds = timeoutSeconds;
  }

  get isSimulated(): boolean {
    return this.#programs.valgrind !== undefined;
  }

  readonly record: CallRecorder = (name, [address, count, value, more = 0], answer) => {
    this.#calls.push({
      line: `hb_${name} ${address} ${count} ${value} ${more} ${answer === undefined ? -1 : answer >>> 0}`,
      isMarked: this.#isMarking,
    });
  };

  /** Marks the calls between its start and its stop as the timed ones. */
  readonly meter: Meter = {
    start: () => {
      this.#isMarking = true;
    },
    stop: () => {
      this.#isMarking = false;
    },
  };

  /** The workload, with each of its timed calls marked. */
  marking(workload: PreparedWorkload): PreparedWorkload {
    const run: PreparedWorkload['run'] = (table, batch) => {
      if (!this.#marksRuns) return workload.run(table, batch);
      this.#operations += workload.operations;
      this.meter.start();
      const checksum = workload.run(table, batch);
      this.meter.stop();
      return checksum;
    };
    return { ...workload, run };
  }

  /** From now on only `meter` marks calls. */
  clearMarks(): void {
    this.#calls = this.#calls.map(({ line }) => ({ line, isMarked: false }));
    this.#marksRuns = false;
  }

  #script(): string {
    return this.#calls.map(({ line, isMarked }) => `${line} ${Number(isMarked)}\n`).join('');
  }

  /** Runs a replay in a scratch folder, and gives the text of the file `out` that it leaves there. */
  #replay(
    command: (out: string) => string[],
    library: string,
    script: string,
    seconds: number,
    tunables: string,
  ): string {
    const folder = mkdtempSync(join(tmpdir(), 'hashbench-'));
    try {
      writeFileSync(join(folder, 'script'), script);
      const { end, seed } = this.#draw;
      const [program = '', ...words] = command(join(folder, 'out'));
      const values = [library, String(hashSeed(seed)), String(end), join(folder, 'script'), join(folder, 'weights')];
      const { status, signal, stderr, error } = spawnSync(program, [...words, ...values], {
        input: this.#workspace.bytes(0, end),
        stdio: ['pipe', 'ignore', 'pipe'],
        env: { ...process.env, GLIBC_TUNABLES: tunables },
        timeout: Math.ceil(1000 * seconds),
        killSignal: 'SIGKILL',
        maxBuffer: 2 ** 26,
      });
      if (errorCode(error) === 'ETIMEDOUT') throw new Error('its replay timed out; raise --timeout');
      if (signal === 'SIGILL')
        throw new Error('it has instructions that Valgrind lacks, such as AVX-512; build it with -march=x86-64-v3');
      if (status !== 0)
        throw new Error(
          `its replay ended with ${
            signal ??
            (String(stderr ?? '')
              .trim()
              .split('\n')
              .at(-1) ||
              error?.message ||
              status)
          }`,
        );
      return readFileSync(join(folder, existsSync(join(folder, 'out')) ? 'out' : 'weights'), 'utf8');
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  /** The weights at each call of `weigh` in the script, and then at its end. */
  #readWeights(script: string, operations: number): Partial<Counts>[] {
    const { weigher, whyNoWeigher, library } = this.#programs;
    if (!weigher) throw new Error(`the program that counts them cannot be built: ${whyNoWeigher?.replace(/\.$/, '')}`);
    // Without its cache of freed blocks, malloc's statistics are exact.
    const tunables = 'glibc.malloc.tcache_count=0:glibc.malloc.mmap_max=0';
    const text = this.#replay(() => [weigher], library, script, this.#seconds, tunables);
    return text
      .trim()
      .split('\n')
      .map((line) => parseWeights(line, operations));
  }

  /** Will weigh the table as it is now, whatever is recorded later. */
  weigher(): () => Partial<Counts> {
    const script = this.#script();
    const operations = this.#operations;
    return () => lastOf(this.#readWeights(script, operations));
  }

  /** Has the replay weigh the table at this point. */
  readonly weigh = (): void => {
    this.#calls.push({ line: 'hb_weigh 0 0 0 0 -1', isMarked: false });
  };

  /** Replays the calls, and gives the bytes at each call of `weigh`. */
  readWeighings(): number[] {
    const weights = this.#readWeights(this.#script(), this.#operations);
    return weights.slice(0, -1).map(({ bytes }) => bytes ?? 0);
  }

  underValgrind(first: CacheShape, last: CacheShape): ValgrindCounts {
    const { program = '', library = '' } = this.#programs.valgrind ?? {};
    const shape = ({ bytes, ways, lineBytes }: CacheShape): string => `${bytes},${ways},${lineBytes}`;
    const command = (out: string): string[] => [
      ...[
        'valgrind',
        '--quiet',
        '--tool=callgrind',
        '--cache-sim=yes',
        '--branch-sim=yes',
        '--toggle-collect=hb_timed_call',
      ],
      ...[
        `--I1=32768,8,${first.lineBytes}`,
        `--D1=${shape(first)}`,
        `--LL=${shape(last)}`,
        `--callgrind-out-file=${out.replaceAll('%', '%%')}`,
      ],
      program,
    ];
    return readCallgrind(
      this.#replay(command, library, this.#script(), VALGRIND_SLOWNESS * this.#seconds, KEEPING_TUNABLES),
    );
  }
}
