// The sampler relies on the order in which mitata calls it. An upgrade that changes the order must fail here.
import { measure } from 'mitata';
import { expect, test } from 'vitest';

test('mitata makes one trial call, and then awaits a parameter before each sample', async () => {
  const calls = [];
  async function parameter() {
    calls.push('ask');
    await new Promise(setImmediate);
    calls.push('answer');
  }
  function manual(_parameter) {
    calls.push('run');
    return 0;
  }
  await measure(
    function* () {
      yield { 0: parameter, manual };
    },
    { now: () => 0, gc: false, warmup_samples: 0, min_samples: 3, min_cpu_time: 0 },
  );
  expect(calls.join(' ')).toBe(Array(4).fill('ask answer run').join(' '));
});
