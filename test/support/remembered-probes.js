// Every run first tries a kernel and probes the memory, which is most of a tiny run's time. Once this is imported, the first run
// among the tests does both, and the others are given its answers.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { intercept } from './round-processes.js';

const isProbe = ({ kind, depth }) => kind === 'kernel-trial' || (kind === 'machine' && depth === 'brief');

intercept(({ jobs, settings }, child, { execArgv, env }) => {
  if (jobs.length > 1 || !isProbe(jobs[0])) return undefined;
  const conditions = String([jobs[0].kind, jobs[0].cores, settings.v8Flags, execArgv, env.NODE_OPTIONS]);
  const path = join(process.env.TEST_RUN_FOLDER, createHash('sha256').update(conditions).digest('hex'));
  if (existsSync(path)) return deserialize(readFileSync(path));
  const messages = [];
  child.on('message', (message) => {
    messages.push(message);
    if (message.type !== 'finished') return;
    writeFileSync(`${path}.${process.pid}`, serialize(messages));
    renameSync(`${path}.${process.pid}`, path);
  });
  return undefined;
});
