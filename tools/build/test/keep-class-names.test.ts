import { scratchFolder } from '@tybatis/testing';
import { build } from 'esbuild';
import { expect, it, onTestFinished } from 'vitest';
import { keepClassNames } from '../src/keep-class-names.js';

it('classes keep their names when they clash, refer to themselves or are decorated', async () => {
  const folder = scratchFolder({
    'other.ts': 'export class Order<T extends { id: number }> {}',
    'main.ts': `
      import { Order as Other } from './other.js';
      const marked = () => undefined;
      class Order { copy = () => new Order(); }
      @marked class Item { @marked total() {} }
      export const names = [Other.name, Order.name, Item.name];`,
  });
  onTestFinished(() => folder.remove());
  const { outputFiles } = await build({
    entryPoints: [`${folder.path}/main.ts`],
    bundle: true,
    globalName: 'bundled',
    target: 'node20',
    write: false,
    plugins: [keepClassNames],
  });
  expect(new Function(`${outputFiles[0].text}; return bundled.names`)()).toEqual(['Order', 'Order', 'Item']);
});
