import { messageOf, type Refusal, type TybatisError } from 'tybatis/extend';

// SQLite has one result code for all of these, and its messages are only ever in English.
const namePatterns: readonly (readonly [Refusal['kind'], RegExp])[] = [
  ['unknown-column', /(?:no such column: "?|has no column named )([^"]+)/],
  ['unknown-table', /no such table: (.+)/],
  ['invalid-sql', /(?:ambiguous column name|no such function): (.+)/],
];
const syntaxPattern = /near "(.*)": syntax error|unrecognized token: "(.*)"|incomplete input/s;

export function refusalOf({ cause, reason }: TybatisError): Refusal {
  const message = messageOf(cause ?? reason);
  const syntax = syntaxPattern.exec(message);
  if (syntax) return { kind: 'syntax', near: syntax[1] ?? syntax[2] ?? '' };
  const [kind = 'invalid-sql', pattern] = namePatterns.find(([, known]) => known.test(message)) ?? [];
  return { kind, name: pattern?.exec(message)?.[1] };
}
