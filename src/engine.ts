// V8's settings for a measuring thread. They are set once it has started: on the command line they
// make Node discard the compiled code of its own modules, which adds 80 ms to every round.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** A call that starts in V8's baseline compiler stays there, at half the speed. */
export function compileWithOptimiser(): void {
  for (const flag of ['--no-liftoff', '--no-wasm-tier-up', '--no-wasm-dynamic-tiering']) setFlagsFromString(flag);
}

let collect: (() => void) | undefined;

export function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
}
