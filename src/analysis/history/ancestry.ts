// The order of commits, from git.
import { unique } from '../../common/collections.ts';
import { askGit } from '../../common/node/git.ts';

/**
 * A number for each commit that git knows, which is larger than that of any of its ancestors. The repository is that
 * of the first of these folders to know any. A commit is named as in a result: by a hash, perhaps with "-dirty".
 */
export function ancestryIn(folders: readonly string[], commits: readonly string[]): Map<string, number> {
  const names = unique(commits).filter((commit) => /^[0-9a-f]{4,64}(?:-dirty)?$/.test(commit));
  const asked = names.map((name) => `${name.replace('-dirty', '')}^{commit}`);
  for (const folder of names.length > 0 ? folders : []) {
    const answers = askGit(folder, ['cat-file', '--batch-check=%(objectname)'], asked)?.split('\n') ?? [];
    const hashes = answers.filter((answer) => /^[0-9a-f]+$/.test(answer));
    if (hashes.length === 0) continue;
    const oldestFirst = askGit(folder, ['rev-list', '--date-order', '--reverse', '--stdin'], hashes)?.split('\n') ?? [];
    const places = new Map(oldestFirst.map((hash, place) => [hash, place]));
    return new Map(
      names.flatMap((name, index) => {
        const place = places.get(answers[index] ?? name);
        return place === undefined ? [] : [[name, place] as const];
      }),
    );
  }
  return new Map();
}
