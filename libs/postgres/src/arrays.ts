import { TybatisError } from 'tybatis/extend';

/** Reads an array's text, as in `{1,NULL,"a b"}`, into lists within lists. Bounds before it are dropped. */
export function parseArray(text: string, delimiter: string, read: (item: string) => unknown): unknown[] {
  let at = text.indexOf('{');
  const quoted = (): string => {
    let item = '';
    for (let start = (at += 1); at < text.length; at += 1) {
      if (text[at] !== '"' && text[at] !== '\\') continue;
      item += text.slice(start, at);
      if (text[at] === '"') break;
      start = at += 1;
    }
    at += 1;
    return item;
  };
  const bare = (): unknown => {
    const start = at;
    while (at < text.length && text[at] !== delimiter && text[at] !== '}') at += 1;
    const item = text.slice(start, at);
    return item === 'NULL' ? null : read(item);
  };
  const list = (): unknown[] => {
    const items: unknown[] = [];
    for (at += 1; text[at] !== '}';) {
      if (at >= text.length) throw new TybatisError('MAPPING_FAILED', 'an array is cut short');
      items.push(text[at] === '{' ? list() : text[at] === '"' ? read(quoted()) : bare());
      if (text[at] === delimiter) at += 1;
    }
    at += 1;
    return items;
  };
  return list();
}
