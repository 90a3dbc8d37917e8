import type { Content } from './dom.js';

function isSelected(node: Node): boolean {
  const selection = getSelection();
  return selection?.isCollapsed === false && selection.getRangeAt(0).intersectsNode(node);
}

function idOf(node: Node, index: number): string {
  return (node instanceof HTMLElement ? node.dataset.id : undefined) ?? `${index} ${node.nodeName}`;
}

function merged(shown: Node | undefined, wanted: Node): Node {
  if (shown === undefined || shown === wanted) return wanted;
  if (shown instanceof Element && wanted instanceof Element) {
    for (const name of shown.getAttributeNames()) if (!wanted.hasAttribute(name)) shown.removeAttribute(name);
    for (const { name, value } of Array.from(wanted.attributes)) shown.setAttribute(name, value);
    redraw(shown, Array.from(wanted.childNodes));
  } else if (shown.nodeValue !== wanted.nodeValue && !isSelected(shown)) {
    shown.nodeValue = wanted.nodeValue;
  }
  return shown;
}

/**
 * Makes an element show `contents` by changing what it holds in place. Replacing or moving a node would drop the
 * reader's selection, so selected text stays as it is. A child with a `data-id` is recognised wherever it stands.
 */
export function redraw(parent: Element, contents: readonly Content[]): void {
  const before = Array.from(parent.childNodes);
  const shown = new Map(before.map((node, index) => [idOf(node, index), node]));
  const nodes = contents.map((content, index) => {
    const wanted = typeof content === 'string' ? new Text(content) : content;
    const id = idOf(wanted, index);
    const node = merged(shown.get(id), wanted);
    shown.delete(id);
    return node;
  });
  const kept = new Set(nodes);
  for (const node of before) if (!kept.has(node) && !isSelected(node)) node.remove();

  let place = parent.firstChild;
  for (const node of nodes) {
    if (node === place || (node.parentNode === parent && isSelected(node))) place = node.nextSibling;
    else parent.insertBefore(node, place);
  }
}
