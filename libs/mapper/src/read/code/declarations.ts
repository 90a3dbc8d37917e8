import { TybatisError } from '../../base/tybatis-error.js';
import type { CodeMapper, MapperClass, MapperDeclaration, MapperMethod } from './code-mapper.js';
import { decoratedFields } from './legacy-fields.js';
import { refuseUnnamedResult } from './unnamed-result.js';

type ClassNotes = Partial<Omit<MapperDeclaration, 'methods'>>;

/** Kept on the class under a shared symbol, so that the `tybatis` command can read what another copy wrote. */
const notesKey = Symbol.for('tybatis.mapper');

function notesOf(mapperClass: MapperClass): ClassNotes {
  return (Object.getOwnPropertyDescriptor(mapperClass, notesKey)?.value ?? {}) as ClassNotes;
}

/** Adds what a class decorator says to what the others have said. */
export function noteOnClass(mapperClass: MapperClass, notes: ClassNotes): void {
  const earlier = notesOf(mapperClass);
  const value = { ...earlier, ...notes, options: { ...earlier.options, ...notes.options } };
  Object.defineProperty(mapperClass, notesKey, { value, configurable: true });
}

export function isMapperMethod(value: unknown): value is MapperMethod {
  return typeof value === 'object' && value !== null && 'operation' in value && 'options' in value;
}

export function isCodeMapper(value: unknown): value is CodeMapper {
  if (typeof value === 'function') return notesOf(value as MapperClass).namespace !== undefined;
  return typeof value === 'object' && value !== null && 'namespace' in value && 'methods' in value;
}

/** A mapper of either style as `defineMapper` would have returned it. */
export function declarationOf(mapper: unknown): MapperDeclaration {
  if (!isCodeMapper(mapper)) {
    const reason =
      typeof mapper === 'function'
        ? `the class ${mapper.name} needs the decorator @Mapper('namespace')`
        : 'a mapper must be a glob, a path, the result of defineMapper or a class with @Mapper';
    throw new TybatisError('INVALID_CONFIG', reason);
  }
  if (typeof mapper !== 'function') return mapper as MapperDeclaration;
  const fields = decoratedFields(new mapper()).filter(([, value]) => isMapperMethod(value));
  const declaration = { ...notesOf(mapper), methods: Object.fromEntries(fields) } as MapperDeclaration;
  for (const [name, method] of Object.entries(declaration.methods))
    refuseUnnamedResult(`${declaration.namespace}.${name}`, method);
  return declaration;
}
