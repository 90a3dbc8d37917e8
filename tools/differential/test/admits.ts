import ts from 'typescript';

const keywordTests = {
  unknown: () => true,
  never: () => false,
  Date: (value) => value instanceof Date,
  Buffer: (value) => Buffer.isBuffer(value),
};

/** Tells whether values fit the types of a generated file. It parses them, which is far quicker than compiling. */
export function typesIn(text: string): (name: string, value: unknown) => boolean {
  const { statements } = ts.createSourceFile('statements.ts', text, ts.ScriptTarget.Latest, true);
  const aliases = new Map(statements.filter(ts.isTypeAliasDeclaration).map(({ name, type }) => [name.text, type]));

  function admitsObject({ members }, value) {
    if (typeof value !== 'object' || value === null) return false;
    const names = members.map(({ name }) => name.text);
    return (
      Object.keys(value).every((name) => names.includes(name)) &&
      members.every(({ name, type, questionToken }) =>
        name.text in value ? admits(type, value[name.text]) : questionToken,
      )
    );
  }

  function admits(type, value) {
    if (ts.isUnionTypeNode(type)) return type.types.some((member) => admits(member, value));
    if (ts.isParenthesizedTypeNode(type)) return admits(type.type, value);
    if (ts.isArrayTypeNode(type)) return Array.isArray(value) && value.every((item) => admits(type.elementType, item));
    if (ts.isTypeLiteralNode(type)) return admitsObject(type, value);
    if (ts.isLiteralTypeNode(type)) return value === (type.literal.text ?? null);
    const name = type.getText();
    if (aliases.has(name)) return admits(aliases.get(name), value);
    return keywordTests[name]?.(value) ?? typeof value === name;
  }

  return (name, value) => admits(aliases.get(name), value);
}
