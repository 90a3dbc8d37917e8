import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { faultsOf, folderWith, link, mapper, sqlOf } from './mapper-files.js';

const declare = (encoding) => `<?xml version="1.0" encoding="${encoding}"?>\n`;
const selecting = (text) => mapper(`\n<select id="s" resultType="map">\nselect '${text}'\n</select>\n`);
const utf16le = (text) => Buffer.from(text, 'utf16le');

/** A file that is ASCII but for these bytes in its SQL. */
function withBytes(prolog, hex) {
  const [before, after] = (prolog + selecting('@')).split('@');
  return Buffer.concat([Buffer.from(before), Buffer.from(hex, 'hex'), Buffer.from(after)]);
}

const text = 'é 名前 🚢';
test.for([
  ['a BOM', `\uFEFF${declare('UTF-8')}${selecting(text)}`],
  ['CRLF', (declare('utf-8') + selecting(text)).replaceAll('\n', '\r\n')],
  ['CR', (declare('UTF8') + selecting(text)).replaceAll('\n', '\r')],
  ['blank lines before the declaration', `\n\n ${declare('UTF-8')}${selecting(text)}`],
  ['UTF-16LE', utf16le(`\uFEFF${declare('UTF-16')}${selecting(text)}`)],
  ['UTF-16BE', utf16le(`\uFEFF${declare('UTF-16')}${selecting(text)}`).swap16()],
  ['UTF-16LE with no BOM', utf16le(declare('UTF-16LE') + selecting(text))],
  ['UTF-16BE with no BOM', utf16le(declare('UTF-16BE') + selecting(text)).swap16()],
  ['UTF-16 that still declares UTF-8', utf16le(`\uFEFF${declare('UTF-8')}${selecting(text)}`)],
  ['a comment before an old DOCTYPE', `<!-- x --><!DOCTYPE mapper SYSTEM "ibatis-3-mapper.dtd">${selecting(text)}`],
  ['a schema', selecting(text).replace('<mapper', '<mapper xmlns="urn:m" xmlns:xsi="urn:x" xsi:schemaLocation="a b"')],
  ['entities', `<!DOCTYPE mapper [<!ENTITY e "&#233;"> <!ENTITY all '&e; 名前 🚢'>]>${selecting('&all;')}`],
])('a file with %s gives the same SQL', async ([, content]) => {
  expect(await sqlOf({ 'm.xml': content })).toBe(`select '${text}'`);
});

test.for([
  ['GBK', 'd6d0cec4', '中文'],
  ['gb2312', 'c5ae', '女'],
  ['GB18030', 'd6d0cec4', '中文'],
  ['EUC-KR', 'c7d1b1db', '한글'],
  ['MS949', 'c7d1b1db', '한글'],
  ['Shift_JIS', '955c8ea6', '表示'],
  ['Windows-31J', '93fa967b', '日本'],
  ['Big5', 'a4a4a4e5', '中文'],
  ['ISO-8859-1', '636166e9', 'café'],
  ['windows-1252', '80209294', '€ ’”'],
])('a declared %s is decoded', async ([encoding, hex, expected]) => {
  expect(await sqlOf({ 'm.xml': withBytes(declare(encoding), hex) })).toBe(`select '${expected}'`);
});

test.for([
  [
    withBytes(declare('UTF-8'), 'd6d0cec4'),
    ':4 the file declares the encoding UTF-8, but its bytes are not valid UTF-8',
  ],
  [withBytes('', '636166e9'), ':3 the file declares no encoding, and its bytes are not UTF-8'],
  [declare('GBK') + selecting('中文'), ':4 the file declares the encoding GBK, but its bytes are UTF-8'],
  [declare('EUC-KR') + selecting('한글'), ':4 the file declares the encoding EUC-KR, but its bytes are UTF-8'],
  [declare('ISO-8859-1') + selecting('café'), ':4 the file declares the encoding ISO-8859-1, but its bytes are UTF-8'],
  [withBytes(declare('US-ASCII'), 'e9'), ':4 the file declares the encoding US-ASCII, but its bytes are not US-ASCII'],
  [withBytes(declare('Shift_JIS'), '93'), ':4 the file declares the encoding Shift_JIS, but its bytes are not valid'],
  [declare('UTF-16') + selecting('x'), ':1 the file declares the encoding UTF-16, but its bytes are not UTF-16'],
  [withBytes('\uFEFF', 'e9'), ':3 the file starts as UTF-8, but has bytes that are not valid'],
  [declare('EBCDIC') + selecting('x'), ':1 the declared encoding "EBCDIC" is not supported'],
  [Buffer.from('fffe00003c000000', 'hex'), ':1 the file is UTF-32'],
])('bytes that cannot be trusted are refused: %#', async ([content, expected]) => {
  expect(await faultsOf({ 'm.xml': content })).toEqual([expect.stringContaining(expected)]);
});

test('line numbers are the same with CRLF, characters beyond the BMP and comments', async () => {
  const body = `<!-- 🚢🚢🚢\n-->\n<select id="s">select 1 <!-- a\nb -->\n#{a,jdbcType=X}</select>\n<nope/>`;
  const faults = await faultsOf({ 'm.xml': mapper(body).replaceAll('\n', '\r\n') });
  expect(faults.map((fault) => fault.split(' ')[0])).toEqual(['m.xml:5', 'm.xml:6']);
});

test('nothing is fetched or read for a DOCTYPE or an entity', async () => {
  const requests = [];
  const server = createServer((request, response) => response.end(String(requests.push(request.url))));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${server.address().port}`;
  const secret = join(folderWith({}), 'secret.txt');
  writeFileSync(secret, 'hidden');

  const doctype = `<!DOCTYPE mapper PUBLIC "-//x//EN" "${url}/m.dtd" [<!ENTITY % p SYSTEM "${url}/p"> %p;]>`;
  expect((await link({ 'm.xml': doctype + selecting('x') })).statements.size).toBe(1);
  for (const target of [`${url}/e`, `file://${secret}`]) {
    expect(
      await faultsOf({ 'm.xml': `<!DOCTYPE mapper [<!ENTITY e SYSTEM "${target}">]>${selecting('&e;')}` }),
    ).toEqual(['m.xml:3 the entity &e; names another file, which is never read; use <sql> and <include>']);
  }
  expect(requests).toEqual([]);
});
