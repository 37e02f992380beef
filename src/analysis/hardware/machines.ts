// The machines of several results, each with a letter.

import { unique } from '../../common/collections.ts';
import { describeHardware, hostName } from '../../results/environment.ts';
import type { Result } from '../../results/schema.ts';
import { withCorrectedLevels } from './cache-levels.ts';

export interface Side {
  /** A letter. */
  name: string;
  /** The result's folder and host. */
  origin: string;
  /** The letter and the origin. */
  label: string;
  result: Result;
}

export const withCorrectedMachine = (result: Result): Result => ({
  ...result,
  machine: withCorrectedLevels(result.machine),
});

export const letterOf = (index: number): string => String.fromCharCode(65 + index);

export function labelSides(results: readonly Result[], folders: readonly string[] = []): Side[] {
  return results.map((result, index) => {
    const { cpu } = result.machine;
    const name = letterOf(index);
    const origin =
      unique([folders[index], hostName(result.machine)].filter(Boolean)).join(' on ') || cpu || 'an unknown machine';
    return {
      name,
      origin,
      result: withCorrectedMachine(result),
      label: `${name}: ${origin}`,
    };
  });
}

/** "A: laptop (AMD EPYC, family 23, model 49, 2 CPUs, 23.5 GiB)". A virtual machine often hides all but the model's number. */
export function describeSide({ label, result: { machine } }: Side): string {
  const cpu = [machine.cpu, machine.cpuModel].filter(Boolean).join(', ') || null;
  return `${label} (${describeHardware({ ...machine, cpu })})`;
}
