// V8's settings for a measuring thread. They are set once it has started: on the command line they
// make Node discard the compiled code of its own modules, which adds 80 ms to every round.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const FLAGS = [
  // A call that starts in V8's baseline compiler stays there, at half the speed.
  '--no-liftoff',
  '--no-wasm-tier-up',
  '--no-wasm-dynamic-tiering',
  // Every loop would poll for interrupts, which C does not. No kernel recurses, and a stuck host is killed from outside.
  '--no-wasm-stack-checks',
];

export function compileWithOptimiser(): void {
  for (const flag of FLAGS) setFlagsFromString(flag);
}

let collect: (() => void) | undefined;

export function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
}
