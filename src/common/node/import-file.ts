import { extname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { errorCode } from '../errors.ts';
import { readText } from './files.ts';
import { packagePath } from './paths.ts';
import { requirePackage } from './require.ts';

let copies = 0;

/** A module's URL that no earlier import used, so that it is evaluated, and optimised, afresh. */
export function freshUrl(path: string): string {
  return `${pathToFileURL(path).href}?copy=${++copies}`;
}

/** A file whose import fails with one of these errors is tried again with jiti, which resolves more than Node does. */
const NEEDS_JITI = ['ERR_MODULE_NOT_FOUND', 'ERR_UNKNOWN_FILE_EXTENSION', 'ERR_UNSUPPORTED_DIR_IMPORT'];

/** JSON.parse does not always say where the fault is. */
function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (thrown) {
    const { parse, printParseErrorCode } = requirePackage<typeof import('jsonc-parser')>('jsonc-parser');
    const errors: import('jsonc-parser').ParseError[] = [];
    parse(text, errors, { disallowComments: true });
    const [first] = errors;
    if (!first) throw thrown;
    const lines = text.slice(0, first.offset).split(/\r\n?|\n/);
    const fault = printParseErrorCode(first.error)
      .replaceAll(/\B[A-Z]/g, ' $&')
      .toLowerCase();
    throw new SyntaxError(
      `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}: ${fault}. JSON takes double quotes, and no comment or last comma.`,
    );
  }
}

/** The default export of a user's TypeScript, JavaScript or JSON file. It may import "hashbench" from anywhere. */
export async function importDefault(path: string): Promise<unknown> {
  if (extname(path).toLowerCase() === '.json') return parseJson(readText(path));
  if (extname(path) === '.mjs') {
    try {
      return (await import(freshUrl(path))).default;
    } catch (thrown) {
      if (!(thrown instanceof SyntaxError) && !NEEDS_JITI.includes(errorCode(thrown) ?? '')) throw thrown;
    }
  }
  const { createJiti } = await import('jiti');
  const jiti = createJiti(import.meta.url, {
    alias: { hashbench: packagePath('dist', 'src', 'index.js') },
    moduleCache: false,
    // By default jiti wraps modules in a Proxy, whose cost would be timed on every call between a table's files.
    interopDefault: false,
  });
  const loaded = (await jiti.evalModule(readText(path), { filename: path, async: true, forceTranspile: true })) as {
    default?: unknown;
    __esModule?: true;
  };
  const isCommonJs = !loaded.__esModule && (typeof loaded === 'function' || Object.keys(loaded).length > 0);
  return loaded.default ?? (isCommonJs ? loaded : undefined);
}

/** True for an error in a file's text or imports, as opposed to one that its code threw. */
export function isLoadError(thrown: unknown): boolean {
  return (
    thrown instanceof SyntaxError ||
    /MODULE_NOT_FOUND/.test(errorCode(thrown) ?? '') ||
    (thrown instanceof Error && /^ParseError/.test(thrown.message))
  );
}
