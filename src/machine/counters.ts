// Counts hardware and operating-system events on the calling thread, through perf_event_open(2).
import { closeSync, readSync } from 'node:fs';
import { type Libc, libc } from './libc.ts';
import { type EventName, eventFor } from './perf-events.ts';

export type EventCounts = Partial<Record<EventName, number | null>>;

const SYSCALLS: Record<string, number> = { x64: 298, arm64: 241 };
const ENABLE = 0x2400;
const DISABLE = 0x2401;
const DISABLED = 1;
const EXCLUDE_KERNEL = 1 << 5;
const EXCLUDE_HYPERVISOR = 1 << 6;
const TIME_ENABLED_AND_RUNNING = 3;
const CLOSE_ON_EXEC = 8;

const NEVER_COUNTED =
  'the kernel never gave it a counter; stop other profilers, and on a hybrid processor keep the run on one kind of core';

const NO_COUNTER = 'this processor, or its virtual machine, offers no such counter';
const FORBIDDEN =
  'the kernel forbids it; run "sysctl kernel.perf_event_paranoid=1", and in a container allow perf_event_open';
const REASONS: Record<string, string> = {
  ENOENT: NO_COUNTER,
  EOPNOTSUPP: NO_COUNTER,
  ENODEV: NO_COUNTER,
  EINVAL: 'this processor cannot count it, or not beside the others of its group',
  EACCES: FORBIDDEN,
  EPERM: FORBIDDEN,
};

/** Returns the event's file descriptor, or the reason that it cannot be opened. */
function openEvent(calls: Libc | string, name: EventName, cpu: number | undefined, leader: number): number | string {
  if (typeof calls === 'string') return calls;
  const syscall = SYSCALLS[process.arch];
  if (!syscall) return 'it needs an x64 or arm64 processor';
  const event = eventFor(name, cpu);
  if (!event) return NO_COUNTER;
  const { type, config, unit } = event;
  // Context switches happen inside the Linux kernel, so with EXCLUDE_KERNEL their count would always be 0.
  const flags = (leader < 0 ? DISABLED : 0) | EXCLUDE_HYPERVISOR | (name === 'contextSwitches' ? 0 : EXCLUDE_KERNEL);
  // The 64 bytes of the first perf_event_attr: type, size, config, period, sample_type, read_format, flags.
  const attributes = new Uint32Array(16);
  attributes.set([type, attributes.byteLength, config, unit, 0, 0, 0, 0, TIME_ENABLED_AND_RUNNING, 0, flags]);
  const descriptor = calls.openEvent(syscall, attributes, 0, -1, leader, CLOSE_ON_EXEC);
  if (descriptor >= 0) return descriptor;
  const error = calls.lastError();
  return REASONS[error] ?? `perf_event_open gave ${error}`;
}

/** Linux multiplexes the hardware counters. This scales a count from the time it was `running` to the time it was `enabled`, or gives null if it never ran. */
export function scaleMultiplexed(count: number, enabled: number, running: number): number | null {
  return running > 0 ? (count * enabled) / running : null;
}

/** A group of perf events. The first event that opens is the group's leader, and the others are counted exactly when it is. */
export class Counters {
  /** The events that cannot be counted, each with the reason. */
  readonly missing = new Map<EventName, string>();
  readonly #calls = libc();
  readonly #open: { name: EventName; descriptor: number; last: number[] }[] = [];

  constructor(names: readonly EventName[], cpu?: number) {
    for (const name of names) {
      const descriptor = openEvent(this.#calls, name, cpu, this.#open[0]?.descriptor ?? -1);
      if (typeof descriptor === 'string') this.missing.set(name, descriptor);
      else this.#open.push({ name, descriptor, last: [0, 0, 0] });
    }
  }

  get isEmpty(): boolean {
    return this.#open.length === 0;
  }

  #switch(request: number): void {
    const [leader] = this.#open;
    if (leader && typeof this.#calls !== 'string') this.#calls.ioctl(leader.descriptor, request, 0);
  }

  start(): void {
    this.#switch(ENABLE);
  }

  stop(): void {
    this.#switch(DISABLE);
  }

  /** What was counted between starts and stops since the last reading. */
  read(): EventCounts {
    const counts: EventCounts = Object.fromEntries([...this.missing.keys()].map((name) => [name, null]));
    const words = new BigUint64Array(3);
    for (const event of this.#open) {
      readSync(event.descriptor, words);
      const now = Array.from(words, Number);
      const [count = 0, enabled = 0, running = 0] = now.map((value, index) => value - (event.last[index] ?? 0));
      counts[event.name] = scaleMultiplexed(count, enabled, running);
      if (running === 0) this.missing.set(event.name, NEVER_COUNTED);
      else this.missing.delete(event.name);
      event.last = now;
    }
    return counts;
  }

  close(): void {
    for (const { descriptor } of this.#open.splice(0)) closeSync(descriptor);
  }
}
