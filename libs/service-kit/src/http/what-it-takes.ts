/** The part of JSON Schema that the services use for input. */
export interface FieldSchema {
  readonly type?: string | readonly string[];
  readonly description?: string;
  readonly enum?: readonly unknown[];
  readonly anyOf?: readonly FieldSchema[];
  readonly format?: string;
  readonly pattern?: string;
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly exclusiveMinimum?: number;
  readonly exclusiveMaximum?: number;
  readonly items?: FieldSchema;
  readonly minItems?: number;
  readonly maxItems?: number;
  readonly uniqueItems?: boolean;
  readonly properties?: Readonly<Record<string, FieldSchema>>;
  readonly required?: readonly string[];
  readonly additionalProperties?: unknown;
}

const formats: Readonly<Record<string, string>> = {
  date: 'a date such as 2024-01-31',
  'date-time': 'a time such as 2024-01-31T09:30:00Z',
  email: 'an email address',
  uri: 'a URL',
  uuid: 'a UUID',
};

/** Gives `a, b and c`. */
export function inWords(items: readonly unknown[], conjunction: 'and' | 'or'): string {
  const words = items.map(String);
  return [words.slice(0, -1).join(', '), ...words.slice(-1)].filter(Boolean).join(` ${conjunction} `);
}

function sizeRange(least: number | undefined, most: number | undefined, unit: string): string {
  if (most === undefined) return least ? ` of ${least} or more ${unit}` : '';
  return ` of ${least ? `${least} to` : 'at most'} ${most} ${unit}`;
}

function valueRange({ minimum, maximum, exclusiveMinimum, exclusiveMaximum }: FieldSchema): string {
  if (minimum !== undefined && maximum !== undefined) return ` from ${minimum} to ${maximum}`;
  const bounds = { 'of at least': minimum, above: exclusiveMinimum, 'of at most': maximum, below: exclusiveMaximum };
  return Object.entries(bounds)
    .flatMap(([words, bound]) => (bound === undefined ? [] : [` ${words} ${bound}`]))
    .join(' and');
}

function textIn({ pattern, description, format = '', minLength, maxLength }: FieldSchema): string {
  if (pattern === undefined) return (formats[format] ?? 'text') + sizeRange(minLength, maxLength, 'characters');
  if (description === undefined) return 'text of the form that the API page gives';
  return description.charAt(0).toLowerCase() + description.slice(1).replace(/\.$/, '');
}

function valueOfType(type: string, schema: FieldSchema): string {
  const { minItems, maxItems, uniqueItems, required = [] } = schema;
  if (type === 'string') return textIn(schema);
  if (type === 'integer') return `a whole number${valueRange(schema)}`;
  if (type === 'number') return `a number${valueRange(schema)}`;
  if (type === 'boolean') return 'true or false';
  if (type === 'array') return `a list${sizeRange(minItems, maxItems, 'entries')}${uniqueItems ? ' that differ' : ''}`;
  if (type === 'object') return required.length > 0 ? `an object with ${inWords(required, 'and')}` : 'an object';
  return type;
}

/** The words after "must be". Nobody can read a pattern, so a text that has one is told by its `description`. */
export function whatItTakes(schema: FieldSchema): string {
  if (schema.enum) return `${schema.enum.length > 2 ? 'one of ' : ''}${inWords(schema.enum, 'or')}`;
  const choices =
    schema.anyOf?.map((branch) => whatItTakes({ type: schema.type, ...branch })) ??
    [schema.type ?? 'a value'].flat().map((type) => valueOfType(type, schema));
  return choices.join(', or ');
}
