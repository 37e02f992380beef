// Asks V8 which files a table's loading ran, whichever loader found them and however their paths were made.
import { isAbsolute, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/**
 * Adds `readFiles` to what `load` returns. It leaves out installed packages, since the loader's own are among them, and is
 * empty under a Node that was built without the inspector.
 */
export async function withLoadedFiles<Loaded extends object>(
  load: () => Promise<Loaded>,
): Promise<Loaded & { readFiles: string[] }> {
  if (!process.features.inspector) return { ...(await load()), readFiles: [] };
  const { Session } = await import('node:inspector');
  const session = new Session();
  const urls = new Set<string>();
  session.connect();
  // Enabling the debugger reports the scripts that are loaded already, and those are not the table's.
  session.post('Debugger.enable');
  session.post('Debugger.setSkipAllPauses', { skip: true });
  session.on('Debugger.scriptParsed', ({ params }) => urls.add(params.url));
  const loaded = await load().finally(() => session.disconnect());
  const paths = [...urls].map((url) => (url.startsWith('file:') ? fileURLToPath(url) : url));
  return {
    ...loaded,
    readFiles: paths.filter((path) => isAbsolute(path) && !path.split(sep).includes('node_modules')),
  };
}
