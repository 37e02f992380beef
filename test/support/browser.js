// Pages in real Chromium.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { expect } from 'vitest';
import { renderPage } from '../../src/report/html.ts';
import { scratch } from './command.js';
import { findProgram, needs } from './needs.js';

const executablePath = process.env.CHROMIUM ?? findProgram('chromium', 'chromium-browser', 'google-chrome');
export const inChromium = needs('Chromium', executablePath);
let browser;

export async function closeBrowser() {
  await browser?.close();
  browser = undefined;
}

/** Opens a page, and checks what must hold of every one. */
export async function open(data, options = {}) {
  browser ??= await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  const page = await browser.newPage({ offline: true, ...options });
  const problems = [];
  page.on('console', (message) => problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('request', (request) => request.isNavigationRequest() || problems.push(request.url()));
  await page.goto(pathToFileURL(scratch().write('page.html', renderPage(data))).href);
  expect(problems).toEqual([]);
  expect(await page.innerHTML('main')).not.toMatch(/NaN|undefined|Infinity|\[object/);
  expect(await page.evaluate(() => document.documentElement.scrollWidth <= window.innerWidth)).toBe(true);
  expect(await page.locator('figure').count()).toBe(
    await page.locator('figure:has([aria-label=dot] > *, [aria-label=bar] > *)').count(),
  );
  expect(await page.locator('[aria-label$="tick label"] text:empty').count()).toBe(0);
  expect(await page.$$eval('nav a', (links) => links.filter(({ hash }) => !document.querySelector(hash)).length)).toBe(
    0,
  );
  return page;
}

export const run = (result, options) => open({ kind: 'run', result }, options);

/** As a reader does, by the links in the bar. */
export async function unfold(page, ...names) {
  for (const name of names) await page.locator('nav').getByRole('link', { name, exact: true }).click();
}

export async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent('download'), button.click()]);
  return { name: download.suggestedFilename(), text: readFileSync(await download.path(), 'utf8') };
}
