import { didYouMean } from '../../base/suggest.js';
import { TybatisError } from '../../base/tybatis-error.js';
import { namespaceOf, shortId } from './catalog.js';
import type { Statement } from '../../model/statement.js';

/** Finds a statement by its full id, or by a short id that only one namespace has. */
export function statementFinder(
  statements: ReadonlyMap<string, Statement>,
  whyMissing: (id: string) => string,
): (id: string) => Statement {
  const byShortId = new Map<string, Statement[]>();
  for (const statement of statements.values()) {
    const namesakes = byShortId.get(shortId(statement.id));
    if (namesakes) namesakes.push(statement);
    else byShortId.set(shortId(statement.id), [statement]);
  }

  function whyNotFound(id: unknown): string {
    if (typeof id !== 'string') return `a statement id must be a string, not ${typeof id}`;
    if (id.includes('.')) {
      const namespace = namespaceOf(id);
      const isLoaded = [...statements.values()].some((statement) => statement.namespace === namespace);
      return `${isLoaded ? '' : `no statement of the namespace "${namespace}" is among the factory's mappers, so `}${whyMissing(id)}`;
    }
    const namesakes = byShortId.get(id)?.map((statement) => statement.id);
    if (!namesakes) return `there is no statement "${id}"${didYouMean(id, byShortId.keys())}`;
    const listed = namesakes.slice(0, 5).join(', ') + (namesakes.length > 5 ? ', ...' : '');
    return `the id "${id}" is ambiguous; give it with its namespace: ${listed}`;
  }

  return (id) => {
    const statement = statements.get(id);
    if (statement) return statement;
    const [only, rival] = byShortId.get(id) ?? [];
    if (only && !rival) return only;
    throw new TybatisError('UNKNOWN_STATEMENT', whyNotFound(id));
  };
}
