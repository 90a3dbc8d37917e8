/** What an element can hold. A string enters the page as a text node, never as markup. */
export type Content = Node | string;

type Attributes = Readonly<Record<string, string | number>>;

export function byId(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (element === null) throw new Error(`The page has no element #${id}`);
  return element;
}

export function inputById(id: string): HTMLInputElement {
  return byId(id) as HTMLInputElement;
}

function fill<Filled extends Element>(element: Filled, attributes: Attributes, children: Content[]): Filled {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes,
  ...children: Content[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: keyof SVGElementTagNameMap, attributes: Attributes, ...children: Content[]): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}
