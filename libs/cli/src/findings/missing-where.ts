import { lostFilterIn, type Environment, type SourceLocation, type SqlNode } from '@tybatis/mapper/tooling';
import { pastePattern, slotPattern, type Branch, type Line, type Part } from '../branches/outline.js';
import { bareVariant } from '../branches/variants.js';
import type { TriedStatement } from '../trials/try-statements.js';
import { warning, type Finding } from './finding.js';

/** One way through a statement. */
interface Way {
  readonly taken: ReadonlySet<Branch>;
  readonly hasEmptyLoops: boolean;
}

const nowhere: Way = { taken: new Set(), hasEmptyLoops: true };

function plain(marked: string, way: Way): string {
  const text = marked.replaceAll(/[#$]\{/g, ' ').replace(slotPattern, '?');
  // Text that is left out is never evaluated. Elsewhere a paste's marker reads as a name.
  return way === nowhere ? text.replace(pastePattern, () => "${''}") : text;
}

function textNodes(lines: readonly Line[], way: Way): SqlNode[] {
  const text = plain(lines.map((line) => line.text).join('\n'), way);
  return lines.slice(0, 1).map(({ location }) => ({ kind: 'text', text, location }));
}

function decided(isTaken: boolean, children: readonly SqlNode[], location: SourceLocation): SqlNode & { kind: 'if' } {
  return { kind: 'if', test: String(isTaken), children, location };
}

/** The statement with every test decided, so that the mapper's own guard can judge it with no parameters. */
function nodesOf(parts: readonly Part[], way: Way): SqlNode[] {
  return parts.flatMap((part): SqlNode[] => {
    if (part.kind === 'text') return textNodes(part.lines, way);
    if (part.kind === 'choice') {
      const branches = part.branches.map((branch) => {
        const isTaken = way.taken.has(branch);
        return decided(isTaken, nodesOf(branch.parts, isTaken ? way : nowhere), branch.location);
      });
      return branches.slice(0, 1).map(({ location }) => ({ kind: 'choose', branches, otherwise: undefined, location }));
    }
    if (part.kind === 'trim') {
      const { node } = part;
      const children = nodesOf(part.parts, way);
      if (node.kind !== 'trim') return [{ ...node, children }];
      const [prefix, suffix] = [node.prefix, node.suffix].map((text) => text && plain(text, way));
      return [{ ...node, prefix, suffix, children }];
    }
    const inner = way.hasEmptyLoops ? nowhere : way;
    const { open, rounds, close } = part;
    const children = [...textNodes([open], inner), ...nodesOf(rounds[0] ?? [], inner), ...textNodes([close], inner)];
    return [decided(!way.hasEmptyLoops, children, open.location)];
  });
}

/** Warns of what `guardEmptyWhere` would refuse, unless the server would refuse it too. */
export function missingWhere({ statement, outline, trials }: TriedStatement, env: Environment): Finding[] {
  const verbs = trials.flatMap(({ queries }) => queries.map((query) => query.statement.verb));
  if (env.settings.guardEmptyWhere || !verbs.some((verb) => verb === 'update' || verb === 'delete')) return [];
  const bare = bareVariant(outline, env.dialect);
  for (const variant of [bare, ...trials.map((trial) => trial.variant)]) {
    const way = { taken: new Set(variant.branches), hasEmptyLoops: variant === bare };
    const lost = lostFilterIn(nodesOf(outline.parts, way), env);
    if (!lost?.canRun) continue;
    const problem = `when no condition applies, this ${lost.verb.toUpperCase()} has no WHERE and hits every row`;
    return [
      warning('missing-where', statement.location, `${problem}; the setting guardEmptyWhere refuses that`, statement),
    ];
  }
  return [];
}
