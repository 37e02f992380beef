// V8's settings for a measuring thread. They are set once it has started: on the command line they
// make Node discard the compiled code of its own modules, which adds 80 ms to every round.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const OPTIMISER_ONLY = [
  // A call that starts in V8's baseline compiler stays there, at half the speed.
  '--no-liftoff',
  '--no-wasm-tier-up',
  '--no-wasm-dynamic-tiering',
  // Speculative optimisation needs feedback that only the baseline compiler gathers, and V8 aborts when there is none.
  // At startup V8 infers this flag from --no-liftoff, but it infers nothing from flags that are set later.
  '--no-wasm-deopt',
];

/** The sets of flags for compiling kernels, best first. Each later set is a fallback for a V8 that fails under the earlier ones. */
export const FLAG_SETS: readonly (readonly string[])[] = [
  // With stack checks, every loop polls for interrupts, which C does not. They are not needed: no kernel recurses, and a stuck round process is killed from outside.
  // Without the kernels' branch hints, which Node 20 ignores by default, a loop keeps its variables on the stack for the sake of a rare call.
  // V8 would also unroll the loop of a search, which mostly ends at its first probe, and is slower for it.
  [...OPTIMISER_ONLY, '--no-wasm-stack-checks', '--experimental-wasm-branch-hinting', '--no-wasm-loop-unrolling'],
  OPTIMISER_ONLY,
  // With this flag alone, V8 starts to optimise every function at once, in the background.
  ['--no-wasm-dynamic-tiering'],
  [],
];

export function compileWithOptimiser(flags: readonly string[] = FLAG_SETS[0] ?? []): void {
  for (const flag of flags) setFlagsFromString(flag);
}

let collect: (() => void) | undefined;

export function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
}
