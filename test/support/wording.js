// A result's findings as the sentences that a reader gets.
import { labelSides } from '../../src/analysis/hardware/machines.ts';
import { findCause } from '../../src/analysis/model/reasons.ts';
import { describeFindings } from '../../src/report/wording/findings.ts';
import { machineFindings } from '../../src/report/wording/machines.ts';
import { describeCause } from '../../src/report/wording/reasons.ts';
import { plainText } from '../../src/report/wording/words.ts';

export const findings = (result) => describeFindings(result).map(plainText);
export const reasonFor = (result, winner, loser) => describeCause(findCause(result, winner, loser), { winner, loser });
export const describeMachines = (...results) => machineFindings(labelSides(results)).map(plainText).join('\n');
