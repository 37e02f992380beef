import { existsSync, mkdirSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { InputError } from '../common/errors.ts';
import { fileError, readText, writeText } from '../common/node/files.ts';
import { type PageData, renderPage } from '../report/html.ts';
import { isFolder } from '../results/file.ts';

/** Writes a page to `out`, or in it if it is a folder, and returns the path. Only another page is ever replaced. */
export function writePage(data: PageData, out: unknown, defaults: { folder: string; name: string }): string {
  const asked = out === undefined ? defaults.folder : String(out);
  const path = isFolder(asked) || asked.endsWith('/') ? join(asked, defaults.name) : asked;
  const isPage = ['.html', '.htm'].includes(extname(path).toLowerCase());
  if (!isPage && existsSync(path) && !readText(path).startsWith('<!doctype html>'))
    throw new InputError(`${path} exists and is not a page. Give --out a name that ends in .html.`);
  try {
    mkdirSync(dirname(path), { recursive: true });
  } catch (thrown) {
    throw fileError('create the folder', dirname(path), thrown);
  }
  writeText(path, renderPage(data));
  return path;
}
