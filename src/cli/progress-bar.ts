import { formatSeconds, plural } from '../common/units.ts';
import type { ProgressUpdate } from '../measure/rounds.ts';
import { requirePackage } from '../system/require.ts';
import { say, type Terminal } from './command.ts';

/** A bar on a terminal; in a log, a line a round. It draws only when told, so no timer wakes a core. */
export function progressDisplay(
  terminal: Terminal,
  estimatedSeconds: number,
): { show(progress: ProgressUpdate): void; stop(): void } {
  const bar = terminal.err.isTTY
    ? new (requirePackage<typeof import('cli-progress')>('cli-progress').SingleBar)({
        stream: terminal.err,
        format: '{bar} {percentage}%  {status}',
        barsize: 30,
        fps: 2,
        clearOnComplete: true,
        linewrap: true,
        gracefulExit: false,
      })
    : undefined;
  let first: { at: number; share: number } | undefined;
  return {
    show({ round, rounds, share, roundEnded, purpose }) {
      if (purpose) {
        if (round === 1) say(terminal, `Timing ${plural(rounds, 'more round')}, ${purpose}...`);
        return;
      }
      if (!first) bar?.start(1, 0, { status: '' });
      first ??= { at: performance.now(), share };
      const done = share - first.share;
      const total = done > 0.03 ? (performance.now() - first.at) / 1000 / done : estimatedSeconds;
      const status = `round ${round} of ${rounds}${round === rounds && roundEnded ? '' : `, about ${formatSeconds(total * (1 - share))} left`}`;
      if (!bar && roundEnded) say(terminal, `Finished ${status}`);
      bar?.update(share, { status });
      if (round === rounds && roundEnded) bar?.stop();
    },
    stop: () => bar?.stop(),
  };
}
