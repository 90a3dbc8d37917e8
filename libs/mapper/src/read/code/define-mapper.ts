import { callerLocation } from './caller-location.js';
import type { MapperDeclaration, MapperMethod } from './code-mapper.js';
import type { MapperOptions } from './statement-options.js';

/** A mapper in code. List it in the factory's `mappers`, and call it through `getMapper`. */
export function defineMapper<Methods extends { readonly [Name in keyof Methods]: MapperMethod }>(
  namespace: string,
  methods: Methods,
  options: MapperOptions = {},
): MapperDeclaration<Methods> {
  return { namespace, methods, options, location: callerLocation(defineMapper) };
}
