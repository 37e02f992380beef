// These run inside a page, and each returns the faults that it finds, in words.

/** Text that is off the page, cut off, scrolled out of its box, or over its neighbour in a table. */
export function findHiddenText() {
  const faults = [];
  const { left, right } = document.querySelector('main').getBoundingClientRect();
  if (!matchMedia('print').matches && document.documentElement.scrollWidth > innerWidth)
    faults.push('the page scrolls sideways');
  for (const node of document.querySelectorAll('main *:not(input, option, svg *)')) {
    const isLarger = node.scrollWidth > node.clientWidth + 1 || node.scrollHeight > node.clientHeight + 1;
    if (isLarger && getComputedStyle(node).overflow !== 'visible')
      faults.push(`clipped: ${node.outerHTML.slice(0, 80)}`);
  }
  const texts = document.createTreeWalker(document.querySelector('main'), NodeFilter.SHOW_TEXT);
  const range = document.createRange();
  while (texts.nextNode()) {
    const { data, parentElement } = texts.currentNode;
    range.selectNodeContents(texts.currentNode);
    const text = range.getBoundingClientRect();
    if (text.width === 0) continue;
    const holder = parentElement.closest('td, th, svg, .table, .card')?.getBoundingClientRect() ?? { left, right };
    if (text.left < Math.max(left, holder.left) - 1 || text.right > Math.min(right, holder.right) + 1)
      faults.push(`sticks out: ${data}`);
    if (data.endsWith('…')) faults.push(`shortened: ${data}`);
  }
  for (const cell of document.querySelectorAll('.stacked > tbody > tr > td:not(:first-child, :empty, .wide)'))
    if (cell.dataset.label === undefined) faults.push(`has no heading: ${cell.textContent}`);
  return faults;
}

/** A chart's texts that overlap or leave it, and axes of numbers that have too few to be read. */
export function findCrowdedLabels() {
  return [...document.querySelectorAll('svg')].flatMap((chart) => {
    const frame = chart.getBoundingClientRect();
    const texts = [...chart.querySelectorAll('text')].filter((text) => text.textContent);
    const boxes = texts.map((text) => ({ name: text.textContent, ...text.getBoundingClientRect().toJSON() }));
    // A line's box has some room above and below its letters.
    const meet = (one, other) =>
      one.left < other.right && other.left < one.right && one.top + 2 < other.bottom && other.top + 2 < one.bottom;
    const isOutside = (box) =>
      box.left < frame.left - 1 ||
      box.right > frame.right + 1 ||
      box.top < frame.top - 2 ||
      box.bottom > frame.bottom + 2;
    const isBare = (axis) =>
      axis.querySelectorAll('text').length < 2 && axis.previousElementSibling.children.length > 1;
    return [
      ...boxes.flatMap((one, index) =>
        boxes
          .slice(0, index)
          .filter((other) => meet(one, other))
          .map((other) => `"${one.name}" is over "${other.name}"`),
      ),
      ...boxes.filter(isOutside).map(({ name }) => `"${name}" is outside`),
      ...[...chart.querySelectorAll('[aria-label="x-axis tick label"]')].filter(isBare).map(() => 'x has one number'),
    ].map((fault) => `${fault} in ${chart.ariaLabel}`);
  });
}

/** Charts that the layout has shrunk to under 0.6 of the size they were drawn for. */
export function findShrunkCharts() {
  return [...document.querySelectorAll('svg.chart')]
    .filter((chart) => chart.getScreenCTM().a < 0.6)
    .map(({ ariaLabel }) => ariaLabel);
}

/** Titles and charts that the Tab key does not reach, or that show nothing when it does. Call it after a key was pressed. */
export function findHoverOnly() {
  const tip = document.querySelector('.tip');
  const shows = (text) => !tip.hidden && tip.textContent.startsWith(text);
  const press = (node, key) => node.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true }));
  const titles = [...document.querySelectorAll('main [title]:not([title=""])')].filter((node) => {
    const stop = node.closest('label')?.control ?? node.closest('[tabindex="0"], a, button, summary');
    if (stop === document.activeElement) press(stop, 'ArrowRight');
    else stop?.focus();
    return !shows(node.title);
  });
  const charts = [...document.querySelectorAll('svg.chart')].filter((chart) => {
    chart.focus();
    press(chart, 'End');
    const ring = document.querySelector('.ring').getBoundingClientRect();
    const frame = chart.getBoundingClientRect();
    const isInChart =
      ring.right > frame.left && ring.left < frame.right && ring.bottom > frame.top && ring.top < frame.bottom;
    return chart.tabIndex !== 0 || !/\d/.test(tip.firstChild?.textContent ?? '') || !isInChart;
  });
  return [...titles.map(({ title }) => title), ...charts.map(({ ariaLabel }) => ariaLabel)];
}
