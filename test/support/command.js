// The command, run in a scratch folder.
import { execFile, spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Writable } from 'node:stream';
import { onTestFinished } from 'vitest';
import { packagePath } from '../../src/common/node/paths.ts';
import './remembered-probes.js';

export const MAIN = packagePath('dist', 'cli', 'main.js');
/** Node's flag that spares the built command its probes. */
export const REMEMBERING = `--import=${new URL('remembered-probes.js', import.meta.url)}`;
const AS_FUNCTION = 'hashbench() { "$NODE" "$REMEMBERING" "$MAIN" "$@"; }';
export const ONCE = ['--profile', 'smoke', '--rounds', '1'];
/** The shortest run that there is. */
export const TINY = [...ONCE, '--slots', '2^8'];
export const TWICE = ['--profile', 'smoke', '--rounds', '2', '--slots', '2^8'];

export function execute(program, words, options = {}) {
  return new Promise((resolve) => {
    execFile(program, words, { maxBuffer: 2 ** 28, ...options }, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

/** The folder of each command that is running in this process. */
const running = [];

async function callMain(folder, words) {
  if (running.some((other) => other !== folder)) throw new Error('Commands in two folders must take turns.');
  const ending = { stdout: '', stderr: '' };
  const err = new Writable({
    write(text, _, done) {
      ending.stderr += text;
      done();
    },
  });
  const out = (text) => {
    ending.stdout += text;
  };
  running.push(folder);
  process.chdir(folder);
  try {
    const { main } = await import('../../src/cli/program.ts');
    const code = await main(words, { out, err, signal: new AbortController().signal });
    return { code, ...ending };
  } finally {
    running.pop();
    if (running.length === 0) process.chdir(packagePath());
  }
}

/**
 * A folder with these files, removed after the test. `hashbench` and `json` call the source in this process. With `variables`, which
 * adds to the environment, they start the built command. So do `start`, and `hashbench` in a line of `shell`. There
 * "$NODE" "$MAIN" is the built command with no stand-in for its probes.
 */
export function scratch(files = {}, variables = undefined) {
  const folder = mkdtempSync(join(tmpdir(), 'hashbench test '));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (...parts) => join(folder, ...parts);
  function write(name, contents) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(
      path(name),
      typeof contents === 'string' || Buffer.isBuffer(contents) ? contents : JSON.stringify(contents),
    );
    return path(name);
  }
  for (const [name, contents] of Object.entries(files)) write(name, contents);
  const hashbench = (...words) =>
    variables
      ? execute(process.execPath, [REMEMBERING, MAIN, ...words], {
          cwd: folder,
          env: { ...process.env, ...variables(path) },
        })
      : callMain(folder, words);
  return {
    folder,
    path,
    write,
    hashbench,
    read: (name) => readFileSync(path(name), 'utf8'),
    start: (...words) => spawn(process.execPath, [REMEMBERING, MAIN, ...words], { cwd: folder, stdio: 'ignore' }),
    shell: (line, env = {}) =>
      execute('bash', ['--norc', '-euc', `${AS_FUNCTION}\n${line}`], {
        cwd: folder,
        env: { ...process.env, NODE: process.execPath, MAIN, REMEMBERING, ...env },
      }),
    async json(...words) {
      const ending = await hashbench(...words, '--json');
      if (!ending.stdout) throw new Error(`exit ${ending.code}: ${ending.stderr}`);
      return { ...ending, data: JSON.parse(ending.stdout) };
    },
  };
}

export async function until(condition) {
  while (!(await condition())) await new Promise((resolve) => setTimeout(resolve, 50));
}
