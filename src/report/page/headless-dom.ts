// The build puts these in place of the browser's globals of the same names, so the process's own globals are not touched.

import { HTMLElement, parseHTML } from 'linkedom';

const { document } = parseHTML('<!doctype html><html><body></body></html>');
// Charts then have the sizes that they have on a desktop's screen.
Object.defineProperty(document.documentElement, 'clientWidth', { value: 1280 });

export { document, HTMLElement };
