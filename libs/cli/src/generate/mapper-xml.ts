import type { Dialect } from '@tybatis/mapper/tooling';
import { fieldsNamed, type Entity, type Relation } from './entity.js';
import { capitalized, NameMaker } from './naming.js';
import { element, indented, orderClause, selectList, whereClause } from './sql-text.js';
import { writeStatements } from './write-statements.js';

const prologue = [
  '<?xml version="1.0" encoding="UTF-8"?>',
  '<!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "https://mybatis.org/dtd/mybatis-3-mapper.dtd">',
];
const fixedIds = ['byId', 'withRelations', 'list', 'count', 'insert', 'update', 'patch', 'delete'];

function typeOf({ namespace }: Entity): string {
  return `${capitalized(namespace)}Row`;
}

function rowMap(id: string, entity: Entity): string[] {
  const mappings = entity.fields.map(
    (field) =>
      `<${entity.key.includes(field) ? 'id' : 'result'} property="${field.property}" column="${field.label}"/>`,
  );
  return element(`resultMap id="${id}" type="${typeOf(entity)}"`, mappings);
}

function select(id: string, resultMap: string, { tableSql }: Entity, rest: readonly string[]): string[] {
  return element(`select id="${id}" resultMap="${resultMap}"`, [
    `select <include refid="columns"/> from ${tableSql}`,
    ...rest,
  ]);
}

function finders(entity: Entity, ids: NameMaker): string[][] {
  const { table, fields, key } = entity;
  const keys = table.uniqueKeys.map((names) => fieldsNamed(fields, names));
  const others = keys.filter((one) => one.some((field) => !key.includes(field)));
  return [
    ...(key.length > 0 ? [select('byId', 'row', entity, [whereClause(key)])] : []),
    ...others.map((one) => {
      const id = ids.unique(`by${one.map(({ property }) => capitalized(property)).join('And')}`);
      return select(id, 'row', entity, [whereClause(one)]);
    }),
    select('list', 'row', entity, orderClause(entity)),
    element('select id="count" resultType="long"', [`select count(*) from ${entity.tableSql}`]),
  ];
}

/** A related table that gets no mapper of its own is described here. */
function related(
  entity: Entity,
  relations: readonly Relation[],
  generated: readonly Entity[],
  ids: NameMaker,
): string[][] {
  if (relations.length === 0 || entity.key.length === 0) return [];
  const mapIdOf = (other: Entity): string => `${other.namespace}${generated.includes(other) ? '.row' : 'Row'}`;
  const loaders = relations.map((relation) => ({
    ...relation,
    id: ids.unique(`select${capitalized(relation.property)}`),
  }));
  const mappings = loaders.map(({ id, property, isCollection, own, theirs }) => {
    const pairs = own.map(({ label }, index) => `${theirs[index]?.property ?? ''}=${label}`);
    const column = own.length === 1 ? (own[0]?.label ?? '') : `{${pairs.join(', ')}}`;
    return `<${isCollection ? 'collection' : 'association'} property="${property}" column="${column}" select="${id}"/>`;
  });
  const strangers = new Set(relations.map(({ other }) => other).filter((other) => !generated.includes(other)));
  return [
    element(`resultMap id="withRelations" type="${typeOf(entity)}" extends="row"`, mappings),
    select('withRelations', 'withRelations', entity, [whereClause(entity.key)]),
    ...[...strangers].map((other) => rowMap(mapIdOf(other), other)),
    ...loaders.map(({ id, other, theirs, isCollection }) =>
      element(`select id="${id}" resultMap="${mapIdOf(other)}"`, [
        ...(generated.includes(other)
          ? [`select <include refid="${other.namespace}.columns"/>`]
          : ['select', ...indented(selectList(other))]),
        `from ${other.tableSql} ${whereClause(theirs)}`,
        ...(isCollection ? orderClause(other) : []),
      ]),
    ),
  ];
}

export function mapperXml(
  entity: Entity,
  relations: readonly Relation[],
  generated: readonly Entity[],
  dialect: Dialect,
): string {
  const ids = new NameMaker(fixedIds);
  const blocks = [
    rowMap('row', entity),
    element('sql id="columns"', selectList(entity)),
    ...finders(entity, ids),
    ...writeStatements(entity, dialect),
    ...related(entity, relations, generated, ids),
  ];
  const lines = blocks.flatMap((block, index) => (index === 0 ? block : ['', ...block]));
  return `${[...prologue, ...element(`mapper namespace="${entity.namespace}"`, lines)].join('\n')}\n`;
}
