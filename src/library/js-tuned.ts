import { collectGarbage } from '../common/node/v8.ts';
import { MiB } from '../common/units.ts';
import type { MapLike, TableRequest } from '../tables/javascript/definition.ts';
import { createTable } from './table.ts';

/** V8 does not count a table's memory, so dropping one never brings a collection nearer. This much growth does. */
const MAX_GARBAGE = 512 * MiB;
let minBytes = Number.POSITIVE_INFINITY;

function create({ keyType }: TableRequest): MapLike {
  const bytes = process.memoryUsage.rss();
  const isDue = bytes > minBytes + MAX_GARBAGE;
  if (isDue) collectGarbage();
  if (isDue || bytes < minBytes) minBytes = bytes;
  return createTable({ keyType });
}

export default { name: 'js-tuned', create };
