// A git repository in a scratch folder.
import { execFileSync } from 'node:child_process';
import { scratch } from './command.js';
import { findProgram, needs } from './needs.js';

export const withGit = needs('git', findProgram('git'));

/** The repository is the folder "lib". Each of `commits` gives the files that it writes there, and is tagged v1, v2 and so on. */
export function repository(commits, files = {}) {
  const place = scratch({ 'lib/.gitignore': 'dist\nnode_modules\n' });
  const git = (...words) =>
    execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', ...words], {
      cwd: place.path('lib'),
      encoding: 'utf8',
      stdio: 'pipe',
    }).trim();
  let count = 0;
  function commit(changed) {
    for (const [name, text] of Object.entries(changed)) place.write(`lib/${name}`, text);
    git('add', '--all');
    git('commit', '--allow-empty', '-m', `Change ${++count}`);
    git('tag', `v${count}`);
    return git('rev-parse', 'HEAD');
  }
  git('init', '--initial-branch=main');
  const ids = commits.map(commit);
  for (const [name, text] of Object.entries(files)) place.write(name, text);
  return { ...place, git, commit, ids };
}
