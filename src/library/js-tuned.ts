import type { TableRequest } from '../tables/definition.ts';
import { createTable } from './table.ts';

export default { name: 'js-tuned', create: ({ keyType }: TableRequest) => createTable({ keyType }) };
