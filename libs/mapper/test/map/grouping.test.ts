import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ResultMapper } from '../../src/execute/nested/result-mapper.js';
import { resolveEnvironment } from '../../src/model/resolve-environment.js';

const location = { file: 'test', line: 1 };
const columns = ['a', 'b', 'c'].map((label) => ({ label, kind: 'dynamic' }));

function levelMap([column, ...deeper]) {
  const id = { source: 'column', property: 'id', column, isId: true, location };
  const children = { source: 'join', property: 'children', isCollection: true, notNullColumns: [], location };
  const mappings = deeper.length === 0 ? [id] : [id, { ...children, resultMap: levelMap(deeper) }];
  return { id: column, type: 'map', constructorArgs: [], mappings, location };
}

const statement = { id: 'q', resultMaps: [levelMap(['a', 'b', 'c'])], resultSets: [], resultOrdered: false, location };
const mapper = new ResultMapper(resolveEnvironment());

function groupNaively(rows, depth = 0) {
  return [...new Set(rows.map((row) => row[depth]))].map((id) => {
    const own = rows.filter((row) => row[depth] === id);
    return depth === 2 ? { id } : { id, children: groupNaively(own, depth + 1) };
  });
}

test('joined rows are grouped as the plainest algorithm groups them, sorted or not', () => {
  const id = (most) =>
    fc.oneof({ arbitrary: fc.nat(most), weight: 9 }, { arbitrary: fc.nat(most).map(String), weight: 1 });
  const someRows = fc.array(fc.tuple(id(2), id(25), id(25)), { maxLength: 150, size: 'max' });
  const property = fc.property(someRows, fc.nat(150), (given, sortedCount) => {
    const sorted = given.slice(0, sortedCount).sort((x, y) => x[0] - y[0] || x[1] - y[1] || x[2] - y[2]);
    const rows = [...sorted, ...given.slice(sortedCount)];
    expect(mapper.mapResults(statement, undefined, { resultSets: [{ columns, rows }] })).toEqual(groupNaively(rows));
  });
  fc.assert(property, { seed: 7, numRuns: 200 });
});

test('a cursor reads no further than the parent that it gives next', async () => {
  let reads = 0;
  const stream = { columns, read: async () => [[Math.floor(reads / 3), (reads += 1), 0]] };
  const cursor = mapper.mapCursor(statement, stream, undefined);
  for (let parent = 0; parent < 5; parent += 1) {
    const { value } = await cursor.next();
    expect(value.map(({ id, children }) => [id, children.length])).toEqual([[parent, 3]]);
    expect(reads).toBe(parent * 3 + 4);
  }
});
