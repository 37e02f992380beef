// How often the gate is right.
// Usage: npx jiti scripts/trials/gate-trials.ts paired [TRIALS] [ROUTE]
//        npx jiti scripts/trials/gate-trials.ts stored [TRIALS] [CASES] [NIGHTS,...]
import { Random } from '../../src/common/random.ts';
import { alarmsIn } from './night-simulation.ts';
import { pairedAlarms, ROUTES } from './replay.ts';

const [kind, trials = '400', cases = '20', nightCounts = '1,3,7,30'] = process.argv.slice(2);

async function pairedTrials(): Promise<void> {
  console.log(`Trials of ${trials} that exit 1 at the 5% threshold, when this many of 10 cases are this much slower:`);
  const changes = [0, 5, 10].flatMap((percent) => (percent ? [10, 1] : [0]).map((slowed) => ({ slowed, percent })));
  for (const route of ROUTES.filter((each) => each === (process.argv[4] ?? each)))
    for (const { slowed, percent } of changes) {
      const change = { slowed, slowness: 1 + percent / 100 };
      const alarms = await pairedAlarms(route, Number(trials), change, new Random(1, route));
      console.log(`${route}, ${slowed} by ${percent}%: ${alarms}`);
    }
}

function storedTrials(): void {
  console.log(`Runs in 100 that exit 1, from ${trials} each, when a night moves each case by itself / all together:`);
  console.log('nights | noise | unchanged | all 15% slower | one 15% slower');
  for (const nights of nightCounts.split(',').map(Number))
    for (const noise of [0.025, 0.05, 0.1]) {
      const countAlarms = (isShared: boolean): number[] => {
        const scenario = { cases: Number(cases), nights, noise, isShared };
        return alarmsIn(Number(trials), scenario, [0, scenario.cases, 1], new Random(1, JSON.stringify(scenario)));
      };
      const alone = countAlarms(false);
      const together = countAlarms(true);
      const share = (alarms = 0): number => Number(((100 * alarms) / Number(trials)).toFixed(1));
      const cells = alone.map((alarms, index) => `${share(alarms)} / ${share(together[index])}`);
      console.log([nights, `${100 * noise}%`, ...cells].join(' | '));
    }
}

if (kind === 'stored') storedTrials();
else await pairedTrials();
