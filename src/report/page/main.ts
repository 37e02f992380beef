// Draws the page that html.ts wrote.

import { followLinks } from './folds.ts';
import { keepFitted } from './layout.ts';
import { buildPage } from './pages.ts';
import { showTips } from './tips.ts';

const main = buildPage(JSON.parse(document.getElementById('data')?.textContent ?? ''));
document.body.append(main);
keepFitted(main);
showTips();
followLinks();
