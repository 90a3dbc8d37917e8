import { expect, it } from 'vitest';
import { privilegesOn } from '../src/privileges.js';

it.each([
  [['GRANT ALL PRIVILEGES ON *.* TO `a`@`%`'], 'SELECT,TRIGGER,EXECUTE'],
  [['GRANT SELECT, CREATE VIEW ON `shop\\_%`.* TO `a`@`%`'], 'SELECT,CREATE VIEW'],
  [['GRANT TRIGGER ON "shop_1".* TO "a"@"%"', 'GRANT SELECT ON "shop_1".* TO "role"'], 'TRIGGER,SELECT'],
  [['GRANT TRIGGER ON `shop_1`.`book` TO `a`@`%`', 'GRANT TRIGGER ON `shop`.* TO `a`@`%`'], ''],
  [['GRANT SELECT, TRIGGER ON *.* TO `a`@`%`', 'REVOKE TRIGGER ON `shop_1`.* FROM `a`@`%`'], 'SELECT'],
  [['GRANT SELECT, TRIGGER ON `shop%`.* TO `a`@`%`', 'GRANT SELECT ON `shop_1`.* TO `a`@`%`'], 'SELECT'],
  [['GRANT `role`@`%` TO `a`@`%`', 'GRANT TRIGGER ON `(`.* TO `a`@`%`', ''], ''],
])('reads %j', (grants, expected) => {
  expect([...privilegesOn('shop_1', grants)].join()).toBe(expected);
});
