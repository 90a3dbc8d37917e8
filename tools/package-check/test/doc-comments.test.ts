import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

const root = join(import.meta.dirname, '../../..');
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entries = Object.values(manifest.exports).flatMap(({ types }) => (types ? [join(root, types)] : []));

// The emitted declarations are what a user's editor shows. Only names are resolved, so no standard library is needed.
const program = ts.createProgram(entries, { module: ts.ModuleKind.NodeNext, types: [], noLib: true });
const checker = program.getTypeChecker();

const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const hasComment = (symbol) => symbol.getDocumentationComment(checker).length > 0;
const isOurs = (node) => !program.isSourceFileFromExternalLibrary(node.getSourceFile());

/** The members of a type, with those of the types that it extends or is made of, exported or not. */
function membersOf(node, seen = new Set()) {
  if (seen.has(node) || !isOurs(node)) return [];
  seen.add(node);
  return [...(node.members ?? []), ...partsOf(node).flatMap((part) => membersOf(part, seen))];
}

function partsOf(node) {
  if (ts.isTypeAliasDeclaration(node) || ts.isParenthesizedTypeNode(node)) return [node.type];
  if (ts.isConditionalTypeNode(node)) return [node.trueType, node.falseType];
  if (ts.isTypeReferenceNode(node) || ts.isExpressionWithTypeArguments(node)) {
    const symbol = checker.getSymbolAtLocation(node.typeName ?? node.expression);
    return (symbol && resolved(symbol).declarations) ?? [];
  }
  return [...(node.types ?? node.heritageClauses ?? [])];
}

const isMethod = (member) =>
  ts.isMethodSignature(member) || ts.isMethodDeclaration(member) || (member.type && ts.isFunctionTypeNode(member.type));

const exported = entries
  .flatMap((entry) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry))))
  .map(resolved);

test('every export has a doc comment', () => {
  expect(exported.map(({ name }) => name)).toContain('createSessionFactory');
  expect(exported.filter((symbol) => !hasComment(symbol)).map(({ name }) => name)).toEqual([]);
});

test('every method of an export has a doc comment', () => {
  const methods = exported.flatMap(({ name, declarations }) =>
    declarations
      .flatMap((declaration) => membersOf(declaration))
      .filter((member) => member.name && isMethod(member))
      .map((member) => [`${name}.${member.name.getText()}`, checker.getSymbolAtLocation(member.name)]),
  );
  expect(methods.map(([name]) => name)).toContain('SessionFactory.selectList');
  expect(methods.filter(([, symbol]) => !hasComment(symbol)).map(([name]) => name)).toEqual([]);
});
