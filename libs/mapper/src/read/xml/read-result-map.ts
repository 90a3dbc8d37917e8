import type { DiscriminatorDefinition, MappingDefinition, ResultMapDefinition } from '../../model/mapper-definition.js';
import { flagOf, required } from './grammar.js';
import { childElements, type Element } from './parse-document.js';

function readMapping(element: Element): MappingDefinition {
  const { name: tag, attributes, location } = element;
  const { property = attributes.name, select, resultMap } = attributes;
  const kind = tag === 'association' || tag === 'collection' ? tag : 'result';
  const isWrittenInside = kind !== 'result' && select === undefined && resultMap === undefined;
  return {
    kind,
    isId: tag === 'id' || tag === 'idArg',
    property,
    column: attributes.column?.trim(),
    javaType: attributes.javaType,
    jdbcType: attributes.jdbcType,
    typeHandler: attributes.typeHandler,
    select,
    resultMap: isWrittenInside ? readResultMap(element) : resultMap,
    columnPrefix: attributes.columnPrefix,
    notNullColumn: attributes.notNullColumn,
    fetchType: attributes.fetchType as MappingDefinition['fetchType'],
    resultSet: attributes.resultSet,
    foreignColumn: attributes.foreignColumn,
    location,
  };
}

function readDiscriminator(element: Element): DiscriminatorDefinition {
  const cases = childElements(element, 'case').map((choice) => ({
    value: required(choice, 'value'),
    resultMap: choice.attributes.resultMap ?? readResultMap(choice),
    location: choice.location,
  }));
  return { ...element.attributes, column: required(element, 'column'), cases, location: element.location };
}

/** A `<resultMap>`, or the map inside an `<association>`, `<collection>` or `<case>`. */
export function readResultMap(element: Element): ResultMapDefinition {
  const { id, type, ofType, resultType, javaType, extends: parent } = element.attributes;
  const [discriminator] = childElements(element, 'discriminator');
  return {
    id,
    type: type ?? ofType ?? resultType ?? javaType,
    extends: parent,
    autoMapping: flagOf(element, 'autoMapping'),
    constructorArgs: childElements(element, 'constructor')
      .flatMap((list) => childElements(list, 'idArg', 'arg'))
      .map(readMapping),
    mappings: childElements(element, 'id', 'result', 'association', 'collection').map(readMapping),
    discriminator: discriminator && readDiscriminator(discriminator),
    location: element.location,
  };
}
