import { expect } from 'vitest';
import { Counters } from '../../src/machine/counters.ts';
import { EVENT_GROUPS } from '../../src/machine/perf-events.ts';
import { needs } from '../support/needs.js';

const EVENT_NAMES = EVENT_GROUPS[2];
const counters = new Counters(EVENT_NAMES);

needs('perf_event_open', !counters.missing.has('pageFaults'))('events are counted between start and stop alone', () => {
  const touch = () => Buffer.alloc(2 ** 26).fill(1);
  counters.start();
  touch();
  counters.stop();
  const counts = counters.read();
  expect(counts.pageFaults).toBeGreaterThanOrEqual(30);
  expect(counts.taskClockNs).toBeGreaterThan(0);
  for (const name of EVENT_NAMES) expect(counts[name] === null || !counters.missing.has(name)).toBe(true);
  touch();
  counters.start();
  counters.stop();
  expect(counters.read().pageFaults).toBeLessThan(counts.pageFaults / 2);
});
