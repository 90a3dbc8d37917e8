const assert = require('node:assert/strict');

for (const subpath of Object.keys(require('tybatis/package.json').exports)) {
  // NestJS is not installed yet.
  if (subpath.endsWith('.json') || subpath === './nestjs') continue;
  const name = subpath.replace('.', 'tybatis');
  const required = require(name);
  assert.notDeepEqual(Object.keys(required), []);
  import(name).then((imported) => {
    assert.deepEqual(Object.keys(required).sort(), Object.keys(imported));
    // Where Node can require an ES module, both ways give the one copy.
    if (process.features.require_module) assert.deepEqual({ ...required }, { ...imported });
  });
}
