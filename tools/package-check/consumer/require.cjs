const assert = require('node:assert/strict');

for (const subpath of Object.keys(require('tybatis/package.json').exports)) {
  if (subpath.endsWith('.json')) continue;
  const name = subpath.replace('.', 'tybatis');
  const required = require(name);
  assert.notDeepEqual(Object.keys(required), []);
  import(name).then((imported) => assert.deepEqual({ ...required }, { ...imported }));
}
