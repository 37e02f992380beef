// What `npx hashbench run` measures. Flags override it.
import { defineConfig, defineSuite } from 'hashbench';

const mine = defineSuite({
  name: 'mine',
  question: 'How does my table compare?',
  cases: {
    table: ['./table.ts', 'js-map', 'js-tuned'],
    workload: ['hit', 'miss', 'insert'],
    slots: ['2^10', '2^14', '2^18'],
  },
});

// Built-in suites go here by name; `npx hashbench list` shows them.
export default defineConfig({ suites: [mine] });
