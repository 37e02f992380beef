// A lab's kinds of machine and its outliers, in words.
import { type LabHost, type LabKind, MAX_SIDES } from '../../analysis/hardware/lab.ts';
import { letterOf } from '../../analysis/hardware/machines.ts';
import { at, sumOf } from '../../common/collections.ts';
import { plural } from '../../common/units.ts';
import { describeFactor, describeFailures, describeOutlier } from './attention.ts';
import { describeRange, list, type Statement, sentences } from './words.ts';

const namesOf = (hosts: readonly LabHost[]): string =>
  list(
    hosts.map(({ name }) => name),
    'conjunction',
    12,
  );

function describeKindOfHosts(
  { heading, typical, ratio, hosts }: LabKind,
  index: number,
  lab: readonly LabKind[],
): Statement {
  const outliers = hosts.filter(({ outlier }) => outlier);
  const ratios = hosts.flatMap((host) => (host.outlier ? [] : (host.ratio ?? [])));
  const alone = hosts.filter((host) => host.ratio === null);
  const side = index < MAX_SIDES ? ` (${letterOf(index)})` : '';
  // The kinds that have a letter are compared in more detail by the findings that follow.
  const speed = index >= MAX_SIDES && ratio !== null && `It is ${describeFactor(ratio)} than ${at(lab, 0).typical}.`;
  if (hosts.length === 1) return { headline: `${heading}: ${typical}${side} alone.`, detail: sentences(speed) };
  return {
    headline: `${heading}: ${plural(hosts.length, 'host')}, with ${outliers.length > 0 ? plural(outliers.length, 'outlier') : 'no outlier'}.`,
    detail: sentences(
      `The typical host is ${typical}${side}.`,
      speed,
      ratios.length > 1 &&
        `${outliers.length > 0 ? 'Those that are no outliers' : 'The hosts'} take ${describeRange(ratios, (each) => each.toFixed(2))} times the typical time.`,
      alone.length > 0 && `${namesOf(alone)} could not be compared, for want of a case with the same code and keys.`,
    ),
  };
}

/** What is wrong with single hosts, the worst first, and then each kind. */
export function labFindings(lab: readonly LabKind[]): Statement[] {
  const hosts = lab.flatMap((kind) => kind.hosts);
  const failing = hosts.filter(({ failures }) => failures.length > 0);
  const incomplete = hosts.filter(({ isComplete }) => !isComplete);
  const outliers = hosts.flatMap(({ name, outlier }) => (outlier ? { name, outlier } : []));
  return [
    ...(failing[0]
      ? [{ headline: `The run failed on ${namesOf(failing)}.`, detail: describeFailures(failing[0].failures) }]
      : []),
    ...(incomplete.length > 0 ? [{ headline: `The run is incomplete on ${namesOf(incomplete)}.` }] : []),
    ...outliers
      .sort((left, right) => right.outlier.ratio - left.outlier.ratio)
      .map(({ name, outlier }) => describeOutlier(name, outlier)),
    ...lab.map(describeKindOfHosts),
  ];
}

export const describeLab = (lab: readonly LabKind[]): string =>
  `${plural(
    sumOf(lab, ({ hosts }) => hosts.length),
    'machine',
  )} of ${plural(lab.length, 'kind')}`;
