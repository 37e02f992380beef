import { makeCase, steady } from './results.js';

/** A made-up `maps` suite, in which table a wins in few maps and table b in many. */
export function manyMaps() {
  const sizes = [
    { entries: 8, slots: 32 },
    { entries: 100, slots: 256 },
  ];
  const times = [
    { maps: undefined, a: 5, b: 7 },
    { maps: 32, a: 6, b: 8 },
    { maps: 32_768, a: 88, b: 59 },
  ];
  return ['hit', 'grow'].flatMap((workload) =>
    sizes.flatMap(({ entries, slots }) =>
      times.flatMap(({ maps, ...ns }) =>
        Object.entries(ns).map(([table, own]) =>
          makeCase(steady(own), { table, workload, maps, entries, slots, load: entries / slots, byEntries: true }),
        ),
      ),
    ),
  );
}
