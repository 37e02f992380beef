// A result's findings as the sentences that a reader gets.
import { sidesOf } from '../../src/analysis/hardware/machines.ts';
import { causeOf } from '../../src/analysis/model/reasons.ts';
import { statementsOf } from '../../src/report/wording/findings.ts';
import { machineFindings } from '../../src/report/wording/machines.ts';
import { describeCause } from '../../src/report/wording/reasons.ts';
import { plainText } from '../../src/report/wording/words.ts';

export const findings = (result) => statementsOf(result).map(plainText);
export const reasonFor = (result, winner, loser) => describeCause(causeOf(result, winner, loser), { winner, loser });
export const describeMachines = (...results) => machineFindings(sidesOf(results)).map(plainText).join('\n');
