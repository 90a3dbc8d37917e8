import type { Node, Parser } from 'web-tree-sitter';
import type { Notes, Place } from '../notes.js';
import { dottedName, partsOf, readAnnotation, readExpression, readType, withDimensions } from './read-expression.js';
import { javadocLines } from './read-javadoc.js';
import type { Declaration, Expression, FileHeader, JavaType, Method, Variable } from './syntax.js';

const kinds: Partial<Record<string, JavaType['kind']>> = {
  class_declaration: 'class',
  interface_declaration: 'interface',
  enum_declaration: 'enum',
  record_declaration: 'record',
};

/** The first fault outside the bodies of methods. The grammar lacks some newer syntax, which only bodies use. */
function firstFault(node: Node): Node | undefined {
  if (node.isError || node.isMissing) return node;
  if (!node.hasError) return undefined;
  // A body that lacks its brace may have swallowed the members after it.
  if (node.type === 'block' || node.type === 'constructor_body')
    return node.children.find((child) => child.isMissing && child.type === '}');
  for (const child of node.children) {
    const fault = firstFault(child);
    if (fault) return fault;
  }
  return undefined;
}

function typeParametersIn(parts: readonly Node[]): string[] {
  const list = parts.find(({ type }) => type === 'type_parameters');
  return partsOf(list).map((parameter) =>
    dottedName(partsOf(parameter).find(({ type }) => type === 'type_identifier')),
  );
}

/** `super(a, b)` counts as assigning `a` and `b` to the fields of their names. */
function assignmentsIn(body: Node): Map<string, Expression> | undefined {
  const assignments = new Map<string, Expression>();
  for (const statement of partsOf(body)) {
    if (statement.childForFieldName('constructor')?.type === 'super') {
      for (const argument of partsOf(statement.childForFieldName('arguments'))) {
        if (argument.type !== 'identifier') return undefined;
        assignments.set(argument.text, readExpression(argument));
      }
      continue;
    }
    const [assignment] = statement.type === 'expression_statement' ? partsOf(statement) : [];
    const target = dottedName(assignment?.childForFieldName('left')).replace(/^this\./, '');
    if (assignment?.childForFieldName('operator')?.type !== '=' || /[.[]/.test(target)) return undefined;
    assignments.set(target, readExpression(assignment.childForFieldName('right')));
  }
  return assignments;
}

class TypeReader {
  constructor(
    readonly file: string,
    readonly text: string,
    readonly header: FileHeader,
  ) {}

  place(node: Node): Place {
    return { file: this.file, line: node.startPosition.row + 1 };
  }

  declaration(node: Node, name: Node | null, doc: readonly string[] = []): Declaration {
    const first = node.firstNamedChild;
    const modifiers = first?.type === 'modifiers' ? first.children : [];
    return {
      name: name ? this.text.slice(name.startIndex, name.endIndex) : '',
      modifiers: modifiers.map(({ type }) => type),
      annotations: modifiers.filter(({ type }) => type.endsWith('annotation')).map(readAnnotation),
      doc,
      place: this.place(name ?? node),
    };
  }

  parameters(list: Node | null): Variable[] {
    return partsOf(list).flatMap((node): Variable[] => {
      if (node.type === 'formal_parameter') {
        const type = withDimensions(readType(node.childForFieldName('type')), node.childForFieldName('dimensions'));
        return [{ ...this.declaration(node, node.childForFieldName('name')), type }];
      }
      if (node.type !== 'spread_parameter') return [];
      const parts = partsOf(node).filter(({ type }) => type !== 'modifiers');
      const name = parts.at(-1)?.childForFieldName('name') ?? null;
      return [{ ...this.declaration(node, name), type: { name: '[]', args: [readType(parts[0])] }, isVarargs: true }];
    });
  }

  method(node: Node, doc: readonly string[]): Method {
    const body = node.childForFieldName('body');
    const generics = node.childForFieldName('type_parameters');
    return {
      ...this.declaration(node, node.childForFieldName('name'), doc),
      typeParameters: generics ? typeParametersIn([generics]) : [],
      returns: readType(node.childForFieldName('type')),
      parameters: this.parameters(node.childForFieldName('parameters')),
      body: body ? this.text.slice(body.startIndex + 1, body.endIndex - 1) : undefined,
      assignments: body?.type === 'constructor_body' ? assignmentsIn(body) : undefined,
    };
  }

  fields(node: Node, doc: readonly string[]): Variable[] {
    const type = readType(node.childForFieldName('type'));
    return node.childrenForFieldName('declarator').map((declarator) => {
      const value = declarator.childForFieldName('value');
      return {
        ...this.declaration(node, declarator.childForFieldName('name'), doc),
        type: withDimensions(type, declarator.childForFieldName('dimensions')),
        initial: value ? readExpression(value) : undefined,
      };
    });
  }

  /** Gives the types among the nodes, and adds the other members to `owner`. */
  members(nodes: readonly Node[], owner?: JavaType): JavaType[] {
    const types: JavaType[] = [];
    let doc: string[] = [];
    for (const node of nodes) {
      const { type } = node;
      if (type.endsWith('comment')) {
        if (this.text.startsWith('/**', node.startIndex)) doc = javadocLines(node.text);
        continue;
      }
      const kind = kinds[type];
      if (kind) types.push(this.type(node, kind, doc, owner));
      else if (type === 'enum_body_declarations') types.push(...this.members(node.namedChildren, owner));
      else if (type === 'method_declaration') owner?.methods.push(this.method(node, doc));
      else if (type === 'constructor_declaration') owner?.constructors.push(this.method(node, doc));
      else if (type === 'field_declaration' || type === 'constant_declaration')
        owner?.fields.push(...this.fields(node, doc));
      else if (type === 'block' || type === 'compact_constructor_declaration')
        owner?.initializers.push(this.place(node));
      else if (type === 'enum_constant') {
        const args = partsOf(node.childForFieldName('arguments')).map(readExpression);
        owner?.constants.push({ ...this.declaration(node, node.childForFieldName('name'), doc), args });
      }
      doc = [];
    }
    return types;
  }

  type(node: Node, kind: JavaType['kind'], doc: readonly string[], outer: JavaType | undefined): JavaType {
    const declaration = this.declaration(node, node.childForFieldName('name'), doc);
    const { name } = declaration;
    const parts = partsOf(node);
    const inside = (...types: string[]): Node | undefined => partsOf(parts.find(({ type }) => types.includes(type)))[0];
    const superclass = inside('superclass');
    const topName = [this.header.packageName, name].filter(Boolean).join('.');
    const type: JavaType = {
      ...declaration,
      kind,
      fullName: outer ? `${outer.fullName}.${name}` : topName,
      binaryName: outer ? `${outer.binaryName}$${name}` : topName,
      header: this.header,
      outer,
      typeParameters: typeParametersIn(parts),
      superclass: superclass && readType(superclass),
      interfaces: partsOf(inside('super_interfaces', 'extends_interfaces')).map(readType),
      fields: this.parameters(node.childForFieldName('parameters')),
      methods: [],
      constructors: [],
      constants: [],
      nested: [],
      initializers: [],
    };
    type.nested.push(...this.members(node.childForFieldName('body')?.namedChildren ?? [], type));
    return type;
  }
}

function readHeader(nodes: readonly Node[]): FileHeader {
  const namesOf = (kind: string): string[] =>
    nodes
      .filter(({ type }) => type === kind)
      .map((node) =>
        partsOf(node)
          .filter(({ type }) => !type.endsWith('annotation'))
          .map(dottedName)
          .join('.'),
      );
  return { packageName: namesOf('package_declaration')[0] ?? '', imports: namesOf('import_declaration') };
}

/** The top-level types of a Java source. One that does not parse gives none, since any member might be misread. */
export function readTypes(parser: Parser, file: string, text: string, notes: Notes): JavaType[] {
  const tree = parser.parse(text);
  if (!tree) return [];
  try {
    const fault = firstFault(tree.rootNode);
    if (!fault) {
      const nodes = tree.rootNode.namedChildren;
      return new TypeReader(file, text, readHeader(nodes)).members(nodes);
    }
    const { row, column } = fault.startPosition;
    const cause = fault.isMissing ? `"${fault.type}" is missing` : `a syntax error starts at column ${column + 1}`;
    notes.add(
      'source',
      { file, line: row + 1 },
      `The file does not parse as Java: ${cause}. It is left out. Mend it, and import again.`,
    );
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    notes.add('source', { file, line: 1 }, 'The file nests too deeply to be read. It is left out.');
  } finally {
    tree.delete();
  }
  return [];
}
