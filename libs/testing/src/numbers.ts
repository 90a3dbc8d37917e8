/**
 * SQL for a table named `numbers`, whose column `n` counts from 1 to `count`, on both MySQL and MariaDB.
 *
 * @example `insert into item (id) select n from ${numbersUpTo(1000)}`
 */
export function numbersUpTo(count: number): string {
  const zeros = `concat('[0', repeat(',0', ${count - 1}), ']')`;
  return `(select cast(place as signed) as n from json_table(${zeros}, '$[*]' columns (place for ordinality)) places) numbers`;
}
