import { describe, expect, test } from 'vitest';
import { render } from '../render/render-script.js';
import { mapped, typed, useLibrary } from '../support/library.js';

class Kiln {}
class BigKiln extends Kiln {}
const mirror = (text) => [...text].reverse().join('');
const options = {
  settings: { defaultEnumTypeHandler: 'EnumOrdinalTypeHandler' },
  typeHandlers: { Mirror: { toSql: mirror, fromSql: mirror } },
  typeAliases: {
    Heat: { enum: ['LOW', 'MID', 'HIGH'] },
    Kiln: { class: Kiln, fields: { heat: 'Heat', code: 'Mirror', size: 'string' } },
    BigKiln: { class: BigKiln, fields: { size: 'int' } },
    Yard: { fields: { kiln: 'Kiln' } },
  },
};
const fields = { heat: 'HIGH', code: 'abc', size: 5 };
const [kiln, bigKiln] = [Kiln, BigKiln].map((type) => Object.assign(new type(), fields));
const valuesOf = (script, params, parameterType?) =>
  render(script, params, { ...options, statement: { parameterType } }).slice(1);

describe("a field's registered type decides how it is written", () => {
  const loop = '<foreach collection="list" item="k">#{k.heat}#{k.size}</foreach>';

  test.each([
    ['in an instance', '#{heat} #{code} #{size}', kiln, undefined, [2, 'cba', '5']],
    ['in a subclass, which can change it', '#{heat} #{size}', bigKiln, undefined, [2, 5]],
    ['below a name', '#{k.heat} #{_parameter.k.code}', { k: kiln }, undefined, [2, 'cba']],
    ['in each item of a list', loop, [kiln, fields, bigKiln], undefined, [2, '5', 'HIGH', 5, 2, 5]],
    ['in a plain object, by parameterType', '#{heat}', fields, 'Kiln', [2]],
    ['in plain items, by parameterType', loop, [fields], 'Kiln', [2, '5']],
    ['along a path, by parameterType', '#{kiln.code}', { kiln: fields }, 'Yard', ['cba']],
    ['as a lone value, by parameterType', '#{any}', 'MID', 'Heat', [1]],
    [
      'unless the placeholder names one',
      '#{heat,javaType=string} #{heat,typeHandler=EnumTypeHandler}',
      kiln,
      undefined,
      ['HIGH', 'HIGH'],
    ],
    ['but not through a <bind>', `<bind name="code" value="code + '%'"/>#{code}`, kiln, 'Kiln', ['abc%']],
    ['and null stays NULL', '#{heat} #{k.code}', {}, 'Kiln', [null, null]],
  ])('%s', (_, script, params, parameterType, expected) => {
    expect(valuesOf(script, params, parameterType)).toEqual(expected);
  });
});

describe('and how it is read', () => {
  const open = useLibrary('sqlite');

  test('in a subclass', async () => {
    const { list } = await open(typed('BigKiln', "select 2 heat, 'cba' code, 5 size"), options);
    expect(await list()).toEqual([bigKiln]);
  });

  test.each([
    ['Heat', 'h'],
    ['Kiln', '{heat=h}'],
  ])('as the key of a nested select that takes a %s', async (type, column) => {
    const echo = `<select id="echo" parameterType="${type}" resultType="int">select #{heat}</select>`;
    const parent = mapped(`<association property="echo" column="${column}" select="echo"/>`, 'select 2 h');
    expect(await (await open(echo + parent, options)).list()).toMatchObject([{ echo: 2 }]);
  });
});
