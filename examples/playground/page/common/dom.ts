// All text reaches the page through these, as text and never as markup.
export function part<T extends Element = HTMLElement>(selector: string, root: ParentNode = document): T {
  const found = root.querySelector<T>(selector);
  if (!found) throw new Error(`The page lacks ${selector}.`);
  return found;
}

export const input = (id: string): HTMLInputElement => part(`#${id}`);
export const select = (id: string): HTMLSelectElement => part(`#${id}`);
export const button = (id: string): HTMLButtonElement => part(`#${id}`);

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function styled<T extends HTMLElement>(target: T, style: Partial<CSSStyleDeclaration>): T {
  Object.assign(target.style, style);
  return target;
}

/** Fills a list with columns. Its value is then the column's index, or -1 for `none`. */
export function offerColumns(list: HTMLSelectElement, names: string[], columns: number[], none: string): void {
  list.replaceChildren(new Option(none, "-1"), ...columns.map((column) => new Option(names[column], String(column))));
}

/** Resolves once the page has been drawn, so that a notice shows before work that blocks. */
export const painted = (): Promise<void> =>
  new Promise((resolve) => (document.hidden ? resolve() : requestAnimationFrame(() => setTimeout(resolve))));
