import { expect } from 'vitest';
import { range } from '../../../src/common/collections.ts';
import { packagePath } from '../../../src/common/node/paths.ts';
import { toLatex } from '../../../src/report/exports/latex.ts';
import { readResult } from '../../../src/results/file.ts';
import { scratch } from '../../support/command.js';
import { findProgram, needs } from '../../support/needs.js';
import { makeCase, makeResult, steady } from '../../support/results.js';

const withLatex = needs('pdfLaTeX and Poppler', findProgram('pdflatex') && findProgram('pdftotext'));

/** Compiles a paper that loads no package, and returns its text. Nothing may reach over the edge of a page. */
async function typeset(body, table) {
  const paper = `\\documentclass{article}\n\\begin{document}\n${body}\n\\end{document}\n`;
  const { shell, read } = scratch({ 'paper.tex': paper, 'table.tex': table });
  const { code, stdout } = await shell(
    'pdflatex -halt-on-error -no-shell-escape paper.tex </dev/null && pdftotext -layout paper.pdf',
  );
  expect(code, stdout).toBe(0);
  expect(read('paper.log')).not.toMatch(/Overfull|Missing character|too large/);
  return read('paper.txt');
}

withLatex("a table compiles inside a float, and a user's names stay text", async () => {
  const names = ['my_map 90%', '[a]*', '*b--c', '\\input{x}$&#', '~^<>|"`', 'café 表\n\n😀', 'W'.repeat(70)];
  const cases = names.map((table, index) => makeCase(steady(10 * (index + 1)), { table, keys: '100%_real.txt' }));
  const table = toLatex(makeResult(cases, { machine: { host: 'node_1%' } }));
  expect(table).toContain('my\\_map 90\\% & 10 & 9.93--10.1 & 1 &  & reference');
  const text = await typeset('\\begin{table}\\centering\\input{table}\\caption{Times}\\end{table}', table);
  expect(text).toMatch(/my.map 90% +10 +9\.93–10\.1 +1 +reference/);
  expect(text).toMatch(/\[a\]\* +20 +19\.9–20\.2 +2\.0 +2\.0–2\.0 +slower/);
  for (const name of ['*b--c', '\\input{x}$&#', '[U+8868]', '100%']) expect(text).toContain(name);
});

withLatex(
  'every character that is passed on can be set, and a long table loses no row at the foot of a page',
  async () => {
    const letters = range(0x180).map((code) => String.fromCodePoint(code));
    const cases = range(64).map((index) =>
      makeCase([5], { table: `x${letters.slice(6 * index, 6 * index + 6).join(' ')}` }),
    );
    const example = readResult(packagePath('test', 'fixtures', 'default-run'));
    const text = await typeset('\\input{table}', toLatex(example, makeResult(cases)));
    const rows = text.match(/ (?:reference|slower|faster|same|inconclusive|infeasible|failed)$/gm);
    expect(rows).toHaveLength(example.cases.length + cases.length);
  },
);
