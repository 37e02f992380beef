#!/usr/bin/env node
import { describeThrown, errorCode } from '../common/errors.ts';
import { EXIT } from './command.ts';
import { main } from './program.ts';

let interruption: AbortController | undefined;

/** Signals kill the process until there is work to save. From then on, the first lets it save and a second ends it. */
function interruptionSignal(): AbortSignal {
  if (interruption) return interruption.signal;
  const controller = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.on(signal, () => {
      if (controller.signal.aborted) setTimeout(() => process.exit(EXIT.interrupted), 2000).unref();
      controller.abort();
    });
  }
  interruption = controller;
  return controller.signal;
}

// A reader that has seen enough, such as `head`, is no error. A full disk is.
process.stderr.on('error', () => {});
process.stdout.on('error', (thrown) => {
  if (errorCode(thrown) === 'EPIPE') return;
  process.stderr.write(`Cannot write the output: ${describeThrown(thrown)}. Free some space, or send it elsewhere.\n`);
  process.exit(EXIT.badInput);
});

// Whatever a config prints must not end up among the data.
const out = process.stdout.write.bind(process.stdout);
globalThis.console = new console.Console(process.stderr);

const code = await main(process.argv.slice(2), {
  out,
  err: process.stderr,
  get signal() {
    return interruptionSignal();
  },
});
// A config may have left a timer running.
out('', () => process.stderr.write('', () => process.exit(code)));
