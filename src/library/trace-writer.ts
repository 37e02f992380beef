// One thread's share of the file that logMap writes. Each writer appends whole lines, and has map numbers of its own.
import { existsSync, fstatSync, mkdirSync, openSync, readSync, rmdirSync, truncateSync, writeFileSync } from 'node:fs';
import { isMainThread, threadId } from 'node:worker_threads';
import { errorCode } from '../common/errors.ts';
import { fileError } from '../common/node/files.ts';
import { KiB } from '../common/units.ts';

/** A worker is often terminated, which it is not told of, so it holds no line back. */
const BUFFERED = isMainThread ? 64 * KiB : 0;
/** A lock is held for a few calls, so one that lasts longer than this was left by a crash. */
const LOCK_MS = 5000;

/** Whether the file was begun since this process started, or by another that is still running. */
function isOfThisRun(descriptor: number): boolean {
  const head = Buffer.alloc(64);
  const [, pid, time] =
    /^# javascript (\d+) (\d+)$/m.exec(head.toString('latin1', 0, readSync(descriptor, head, 0, 64, 0))) ?? [];
  if (Number(time) >= Date.now() - 1000 * process.uptime()) return true;
  try {
    return pid !== undefined && Number(pid) !== process.pid && process.kill(Number(pid), 0);
  } catch {
    return false;
  }
}

/** Keeps other writers out while one decides whether to empty the file. */
function locked<Value>(path: string, work: () => Value): Value {
  const lock = `${path}.hashbench-lock`;
  for (
    const until = Date.now() + LOCK_MS;
    Date.now() < until;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1)
  ) {
    try {
      mkdirSync(lock);
      break;
    } catch (thrown) {
      if (errorCode(thrown) !== 'EEXIST') return work();
    }
  }
  try {
    return work();
  } finally {
    if (existsSync(lock)) rmdirSync(lock);
  }
}

/** A loop over a map. */
export interface Loop {
  map: object;
  hasEnded: boolean;
  /** True when it fills a new Map or Set. */
  isCopy?: true;
}

export class TraceWriter {
  #text = '';
  #buffered = BUFFERED;
  #isFlushDue = false;
  #maps = 0;
  readonly #descriptor: number;
  /** What sets this writer's maps apart from those of the first. */
  readonly #prefix: string;
  readonly #leftOut = new Map<string, number>();
  readonly #remarks = new Set<string>();
  /** The lines of the latest loop, if nothing has been written since. */
  #held: { loop: Loop; lines: string[] } | undefined;
  #isReleaseDue = false;

  constructor(path: string) {
    try {
      this.#descriptor = openSync(path, 'a+');
      this.#prefix = locked(path, () => {
        const status = fstatSync(this.#descriptor);
        if (status.size > 0 && isOfThisRun(this.#descriptor)) return `${process.pid}.${threadId}.${status.size}.`;
        if (status.size > 0) truncateSync(path);
        writeFileSync(this.#descriptor, `op,key,map\n# javascript ${process.pid} ${Date.now()}\n# lives\n`);
        return '';
      });
      if (isMainThread) writeFileSync(this.#descriptor, '# start\n');
    } catch (thrown) {
      throw fileError('write', path, thrown);
    }
    process.on('exit', () => {
      this.#buffered = 0;
      this.#release();
      if (isMainThread) this.write('# end');
    });
  }

  #flush(): void {
    for (const [what, count] of this.#leftOut) if (count !== 0) this.#text += `# left out: ${count} ${what}\n`;
    this.#leftOut.clear();
    writeFileSync(this.#descriptor, this.#text);
    this.#text = '';
  }

  newMap(): string {
    return `${this.#prefix}${this.#maps++}`;
  }

  leaveOut(what: string, count: number): void {
    this.#leftOut.set(what, (this.#leftOut.get(what) ?? 0) + count);
    if (this.#buffered === 0) this.#flush();
  }

  /** Writes a line about the trace, once. */
  remark(text: string): void {
    if (!this.#remarks.has(text)) this.write(`# ${text}`);
    this.#remarks.add(text);
  }

  /** Holds a loop's line back until something else is written or the current task ends, since the loop may prove to be part of a copy. */
  hold(loop: Loop, line: string): void {
    if (this.#held?.loop !== loop) this.#release();
    this.#held ??= { loop, lines: [] };
    this.#held.lines.push(line);
    if (this.#isReleaseDue) return;
    this.#isReleaseDue = true;
    queueMicrotask(() => {
      this.#isReleaseDue = false;
      this.#release();
    });
  }

  /** The loop whose lines are held back. */
  get heldLoop(): Loop | undefined {
    return this.#held?.loop;
  }

  discardHeld(): void {
    this.#held = undefined;
  }

  #release(): void {
    const lines = this.#held?.lines ?? [];
    this.discardHeld();
    for (const line of lines) this.write(line);
  }

  write(line: string): void {
    if (this.#held) this.#release();
    this.#text += `${line}\n`;
    if (this.#text.length >= this.#buffered) this.#flush();
    else if (!this.#isFlushDue) {
      // A server is usually ended by a signal, which fires no exit event, so the buffer is also flushed on a timer.
      this.#isFlushDue = true;
      setTimeout(() => {
        this.#isFlushDue = false;
        this.#flush();
      }, 100).unref();
    }
  }
}
