// Menus and boxes. What the reader chose is kept by the control's key, and outlasts a redrawing of the page.
import { box, button, type Child, element, fill, IS_HEADLESS } from './dom.ts';

const remembered = new Map<string, string>();

export function menu<Choice>(
  key: string,
  name: string,
  choices: readonly Choice[],
  labelOf: (choice: Choice) => string = String,
): { node: HTMLElement; chosen(): Choice; choose(choice: Choice): void } {
  const labels = choices.map(labelOf);
  const options = labels.map((label) => element('option', {}, label));
  const select = element('select', { oninput: () => choose(chosen()) }, options);
  const chosen = (): Choice => choices[select.selectedIndex] as Choice;
  function choose(choice: Choice): void {
    select.selectedIndex = choices.indexOf(choice);
    remembered.set(key, labelOf(choice));
  }
  select.selectedIndex = Math.max(labels.indexOf(remembered.get(key) ?? ''), 0);
  return { node: element('label', {}, `${name} `, select), chosen, choose };
}

/** A check box for each item, all ticked at first. */
export function switches<Item>(items: readonly Item[], labelOf: (item: Item) => Child): { nodes: Child; on(): Item[] } {
  const boxes = items.map((item) => ({ item, input: element('input', { type: 'checkbox', checked: true }) }));
  return {
    nodes: boxes.map(({ item, input }) => element('label', {}, input, labelOf(item))),
    on: () => boxes.filter(({ input }) => input.checked).map(({ item }) => item),
  };
}

export function textBox(key: string, properties: Partial<HTMLInputElement>): HTMLInputElement {
  const input = element('input', { ...properties, oninput: () => remembered.set(key, input.value) });
  input.value = remembered.get(key) ?? input.value;
  return input;
}

export function searchBox(key: string, label: string): { node: HTMLElement; matches(text: string): boolean } {
  const node = textBox(key, { type: 'search', size: label.length, placeholder: label, ariaLabel: label });
  const words = (): string[] => node.value.toLowerCase().split(/\s+/);
  return { node, matches: (text) => words().every((word) => text.toLowerCase().includes(word)) };
}

/** The controls, and below them what `draw` gives, which is drawn again whenever the reader changes one. */
export function controlled(controls: HTMLElement, draw: () => Child): Child {
  const drawn = box('', draw());
  controls.oninput = () => fill(drawn, draw());
  return [controls, drawn];
}

/** A menu, unless there is only one choice, and what is drawn for the chosen one. */
export function chooser<Choice extends { label: string }>(
  key: string,
  name: string,
  choices: readonly Choice[],
  draw: (choice: Choice) => Child,
): Child {
  function drawChoice(choice: Choice): HTMLElement {
    const drawn = box('', draw(choice));
    drawn.dataset.choice = choice.label;
    return drawn;
  }
  if (choices.length < 2) return choices.map(draw);
  // `export` has no menus, so it is offered the charts of every choice.
  if (IS_HEADLESS) return choices.map(drawChoice);
  const { node, chosen } = menu(key, name, choices, ({ label }) => label);
  return controlled(box('controls', node), () => drawChoice(chosen()));
}

/** Where the browser forbids the clipboard, the command is still there, selected. */
export async function copyCommand(output: HTMLElement, command: string): Promise<void> {
  output.textContent = command;
  getSelection()?.selectAllChildren(output);
  await navigator.clipboard?.writeText(command).catch(() => {});
}

export function commandBox(command: string): HTMLElement {
  const output = element('code', {}, command);
  return box(
    'suggestion',
    output,
    button('Copy', () => copyCommand(output, command)),
  );
}
