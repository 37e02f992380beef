// Finds the files that a table's loading read: the scripts that V8 ran, whichever loader found them, and the data that it opened.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { isAbsolute, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

type Reader = (path: unknown, ...rest: unknown[]) => unknown;

/** The functions through which Node reads a file, a required JSON file included. */
const READERS: [owner: object, names: string[]][] = [
  [fs, ['readFileSync', 'openSync', 'readFile', 'open']],
  [fs.promises, ['readFile', 'open']],
];

const asPath = (place: string): string => (place.startsWith('file:') ? fileURLToPath(place) : place);

/** Notes each file that is opened, until the function that it returns is called. */
function watchReads(paths: Set<string>): () => void {
  const originals = READERS.flatMap(([owner, names]) =>
    names.map((name) => ({ owner, name, read: Reflect.get(owner, name) as Reader })),
  );
  for (const { owner, name, read } of originals) {
    const watched: Reader = (path, ...rest) => {
      if (typeof path === 'string' || path instanceof URL) paths.add(resolve(asPath(String(path))));
      return read(path, ...rest);
    };
    Reflect.set(owner, name, watched);
  }
  syncBuiltinESMExports();
  return () => {
    for (const { owner, name, read } of originals) Reflect.set(owner, name, read);
    syncBuiltinESMExports();
  };
}

/** Notes each script that V8 parses, until the function that it returns is called. A Node without the inspector shows none. */
async function watchScripts(paths: Set<string>): Promise<() => void> {
  if (!process.features.inspector) return () => {};
  const { Session } = await import('node:inspector');
  const session = new Session();
  session.connect();
  // Enabling the debugger reports the scripts that are loaded already, and those are not the table's.
  session.post('Debugger.enable');
  session.post('Debugger.setSkipAllPauses', { skip: true });
  session.on('Debugger.scriptParsed', ({ params }) => paths.add(asPath(params.url)));
  return () => session.disconnect();
}

/** Adds `readFiles` to what `load` returns. It leaves out installed packages, since the loader's own are among them. */
export async function withLoadedFiles<Loaded extends object>(
  load: () => Promise<Loaded>,
): Promise<Loaded & { readFiles: string[] }> {
  const paths = new Set<string>();
  const stops = [await watchScripts(paths), watchReads(paths)];
  const loaded = await load().finally(() => {
    for (const stop of stops) stop();
  });
  return {
    ...loaded,
    readFiles: [...paths].filter((path) => isAbsolute(path) && !path.split(sep).includes('node_modules')),
  };
}
