import { FaultList } from '../fault-list.js';
import type { SqlNode } from '../../model/sql-node.js';
import type { SourceLocation } from '../../base/tybatis-error.js';
import { conform, type Grammar } from './grammar.js';
import { mapperGrammar } from './mapper-grammar.js';
import { parseDocument } from './parse-document.js';
import { readBody } from './read-body.js';

/** What a provider writes comes too late for linking, which is where includes are resolved. */
const providerGrammar: Grammar = Object.fromEntries(
  Object.entries(mapperGrammar).map(([name, rule]) => [
    name,
    { ...rule, children: rule.children?.filter((child) => child !== 'include') },
  ]),
);

const quotedOrTag =
  /'[^']*'|"[^"]*"|<(where|set|choose|trim(?=>)|(?:if|foreach|trim|bind|include)(?=\s+\w+\s*=\s*["']))[\s>]/g;

function readPlain(text: string, location: SourceLocation, faults: FaultList): SqlNode[] {
  const tag = [...text.matchAll(quotedOrTag)].find(([, name]) => name !== undefined)?.[1];
  if (tag !== undefined) faults.add(location, `SQL with a tag such as <${tag}> must stand inside <script>...</script>`);
  return [{ kind: 'text', text, location }];
}

/** SQL written in code: plain text, or dynamic SQL inside `<script>`. */
export function readSql(text: string, location: SourceLocation, faults: FaultList, grammar = mapperGrammar): SqlNode[] {
  if (!/^\s*<script[\s>]/.test(text)) return readPlain(text, location, faults);
  const script = faults.attempt(location, () => parseDocument(text, location));
  return script && conform(script, { grammar, variables: new Map(), faults }) ? readBody(script, faults) : [];
}

/** What a provider returned. Throws INVALID_MAPPER if its markup is wrong. */
export function readScript(text: string, location: SourceLocation): SqlNode[] {
  const faults = new FaultList();
  const nodes = readSql(text, location, faults, providerGrammar);
  faults.throwIfFatal('INVALID_MAPPER', "the provider's SQL");
  return nodes;
}
