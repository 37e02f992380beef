import { defineSuite } from '../src/config/config.ts';
import { KERNEL_TABLES } from '../src/tables/registry.ts';

const GENERAL = KERNEL_TABLES.filter((table) => table.kind === 'general').map((table) => table.name);

export default defineSuite({
  name: 'udb3',
  question: "How do the tables do on udb3, Attractive Chaos's public workload?",
  reading:
    "The bytes are the peak, and an operation is an input. Each sample is checked against udb3's published size and checksum.",
  chart: 'memory',
  // A round of 80 million inputs takes minutes, and it would take six to give an interval.
  rounds: 1,
  cases: (profile) => ({
    table: profile === 'smoke' ? ['linear', 'tuned'] : ['tuned', 'boost', ...GENERAL],
    workload: ['udb3-count', 'udb3-toggle'],
  }),
});
