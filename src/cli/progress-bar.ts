import { requirePackage } from '../common/node/require.ts';
import { formatSeconds } from '../common/units.ts';
import type { ProgressUpdate } from '../coordinator/rounds.ts';
import { say, type Terminal } from './command.ts';

/** A log gets a line for the first round, and then at most one in this many seconds. */
const LOG_SECONDS = 5;

/** A bar on a terminal, and lines in a log. It draws only when told, so no timer wakes a core. */
export function progressDisplay(terminal: Terminal): { show(progress: ProgressUpdate): void; stop(): void } {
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
  let shownAt: number | undefined;
  return {
    show({ round, seconds, left: { seconds: secondsLeft, bound }, roundEnded }) {
      const left = secondsLeft > 0 ? `, ${bound} ${formatSeconds(secondsLeft)} left` : '';
      if (bar && shownAt === undefined) bar.start(1, 0, { status: '' });
      if (bar) bar.update(seconds / (seconds + secondsLeft), { status: `round ${round}${left}` });
      else if (roundEnded && seconds >= (shownAt ?? -LOG_SECONDS) + LOG_SECONDS)
        say(terminal, `Finished round ${round}${left}`);
      else return;
      shownAt = seconds;
    },
    stop: () => bar?.stop(),
  };
}
