// What `npm run bench` runs. Flags override it; docs/reference.md lists the fields.
import { defineConfig } from 'hashbench';

export default defineConfig({
  profile: 'quick',
  // Probes, cache lines and bytes are exact for a seed, so keep it fixed between runs that you compare.
  seed: 1,
  // Without `suites`, the profile chooses. To choose yourself, or to add your own:
  // suites: ['size', { name: 'mine', cases: { table: ['linear', './examples/table.ts'], load: [0.5, 0.8] } }],
});
