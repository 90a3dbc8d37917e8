import type { Node } from 'web-tree-sitter';
import { lastName, type Annotation, type Expression, type TypeSyntax } from './syntax.js';

const escapes: Partial<Record<string, string>> = { b: '\b', t: '\t', n: '\n', f: '\f', r: '\r', s: ' ', '\n': '' };
const other: Expression = { kind: 'other' };

/** The named children, without comments. */
export function partsOf(node: Node | null | undefined): Node[] {
  return node?.namedChildren.filter(({ type }) => !type.endsWith('comment')) ?? [];
}

export function dottedName(node: Node | null | undefined): string {
  return node?.text.replaceAll(/\/\*[^]*?\*\/|\/\/.*|@[\w.]+(?:\([^)]*\))?|\s+/g, '') ?? '';
}

function unescaped(text: string): string {
  return text.replaceAll(/\\(u+[\da-fA-F]{4}|[0-3][0-7]{2}|[0-7]{1,2}|[^])/g, (_, code: string) => {
    if (code.startsWith('u')) return String.fromCharCode(Number.parseInt(code.slice(-4), 16));
    return /^[0-7]/.test(code) ? String.fromCharCode(Number.parseInt(code, 8)) : (escapes[code] ?? code);
  });
}

/** A text block loses the indentation that its lines share, and the spaces at their ends. */
function stringValue(literal: string): string {
  if (!literal.startsWith('"""')) return unescaped(literal.slice(1, -1));
  const lines = literal.slice(literal.indexOf('\n') + 1, -3).split('\n');
  const counted = lines.filter((line, at) => line.trim() !== '' || at === lines.length - 1);
  const indent = Math.min(...counted.map((line) => line.length - line.trimStart().length));
  return unescaped(lines.map((line) => line.slice(indent).trimEnd()).join('\n'));
}

export function readType(node: Node | null | undefined): TypeSyntax {
  if (node?.type === 'annotated_type' || node?.type === 'wildcard') {
    const inner = partsOf(node).findLast(({ type }) => !type.endsWith('annotation'));
    return inner ? readType(inner) : { name: 'Object', args: [] };
  }
  if (node?.type === 'array_type')
    return withDimensions(readType(node.childForFieldName('element')), node.childForFieldName('dimensions'));
  if (node?.type !== 'generic_type') return { name: dottedName(node), args: [] };
  const [name, args] = partsOf(node);
  return { name: dottedName(name), args: partsOf(args).map(readType) };
}

export function withDimensions(item: TypeSyntax, dimensions: Node | null): TypeSyntax {
  return (dimensions?.text.match(/\[/g) ?? []).reduce<TypeSyntax>((inner) => ({ name: '[]', args: [inner] }), item);
}

export function readAnnotation(node: Node): Annotation {
  const values = partsOf(node.childForFieldName('arguments')).map((part): [string, Expression] =>
    part.type === 'element_value_pair'
      ? [dottedName(part.childForFieldName('key')), readExpression(part.childForFieldName('value'))]
      : ['value', readExpression(part)],
  );
  return { name: lastName(dottedName(node.childForFieldName('name'))), values: Object.fromEntries(values) };
}

/** SQL in annotations is often hundreds of strings joined by `+`, which is too deep to recurse into. */
function readOperation(node: Node): Expression {
  const operator = node.childForFieldName('operator')?.type ?? '';
  const operands: Expression[] = [];
  let left: Node | null = node;
  while (left?.type === 'binary_expression' && left.childForFieldName('operator')?.type === operator) {
    operands.push(readExpression(left.childForFieldName('right')));
    left = left.childForFieldName('left');
  }
  return { kind: 'operation', operator, operands: [readExpression(left), ...operands.reverse()] };
}

export function readExpression(node: Node | null | undefined): Expression {
  if (!node) return other;
  const { type } = node;
  const field = (name: string): Node | null => node.childForFieldName(name);
  if (type.endsWith('integer_literal'))
    return { kind: 'literal', value: BigInt(node.text.replaceAll(/[_lL]/g, '').replace(/^0(?=\d)/, '0o')) };
  switch (type) {
    case 'string_literal':
    case 'character_literal':
      return { kind: 'literal', value: stringValue(node.text) };
    case 'decimal_floating_point_literal':
      return { kind: 'literal', value: Number(node.text.replaceAll(/[_fFdD]/g, '')) };
    case 'true':
    case 'false':
      return { kind: 'literal', value: type === 'true' };
    case 'null_literal':
      return { kind: 'literal', value: null };
    case 'identifier':
    case 'field_access':
      return { kind: 'name', name: dottedName(node) };
    case 'parenthesized_expression':
      return readExpression(partsOf(node)[0]);
    case 'cast_expression':
      return { kind: 'call', name: `(${dottedName(field('type'))})`, args: [readExpression(field('value'))] };
    case 'unary_expression':
      return {
        kind: 'operation',
        operator: field('operator')?.type ?? '',
        operands: [readExpression(field('operand'))],
      };
    case 'binary_expression':
      return readOperation(node);
    case 'array_initializer':
    case 'element_value_array_initializer':
      return { kind: 'list', items: partsOf(node).map(readExpression) };
    case 'array_creation_expression':
      return /\[\s*0\s*\]$/.test(node.text) ? { kind: 'list', items: [] } : readExpression(field('value'));
    case 'class_literal':
      return { kind: 'class', name: readType(partsOf(node)[0]).name };
    case 'annotation':
    case 'marker_annotation':
      return { kind: 'annotation', annotation: readAnnotation(node) };
    case 'object_creation_expression':
      if (partsOf(node).some((part) => part.type === 'class_body')) return other;
      return { kind: 'new', name: readType(field('type')).name, args: partsOf(field('arguments')).map(readExpression) };
    case 'method_invocation': {
      const name = [field('object'), field('name')].filter(Boolean).map(dottedName).join('.');
      return { kind: 'call', name, args: partsOf(field('arguments')).map(readExpression) };
    }
    default:
      return other;
  }
}
