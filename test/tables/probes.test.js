// The probes of a user's JavaScript table.
import { expect, test } from 'vitest';
import { withoutProbes } from '../../src/tables/javascript/probe.ts';

test.each([
  ["import { probe } from 'hashbench';", 'probe();', 'void 0;'],
  ['import { defineTable, probe as count } from "hashbench";', 'count(); probe();', 'void 0; probe();'],
  ["const { probe: count } = require('hashbench');", 'for (;; count()) {}', 'for (;; void 0) {}'],
  ["import * as hb from 'hashbench';", 'hb.probe(); probe();', 'void 0; probe();'],
  ["const $hb = require('hashbench');", '$hb.probe ();', 'void 0;'],
  ["import { probe } from 'hashbench';", 'class A { probe() { this.probe(); } }', undefined],
  ["import { probe } from './mine.js';", 'probe();', undefined],
])('after %s the timed copy of %s has no call to count', (head, body, timed = body) => {
  expect(withoutProbes(`${head}\n${body}`)).toBe(`${head}\n${timed}`);
});
