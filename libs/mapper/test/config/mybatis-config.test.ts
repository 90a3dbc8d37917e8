import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { scratchPostgres } from '@tybatis/testing';
import { createSessionFactory, defineMapper, loadMyBatisConfig, selectOne } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { postgres } from 'tybatis/postgres';
import { sqlite } from 'tybatis/sqlite';
import { describe, expect, onTestFinished, test } from 'vitest';
import { brief, folderWith, mapper, refusalOf } from '../load/mapper-files.js';
import { bankDatabase, recordingLogger } from '../support/bank.js';

const configuration = (body) => `<configuration>${body}</configuration>`;
const properties = (values) =>
  Object.entries(values)
    .map(([name, value]) => `<property name="${name}" value="${value}"/>`)
    .join('');
const environment = (id, values) =>
  `<environment id="${id}"><transactionManager type="JDBC"/><dataSource type="POOLED">${properties(values)}</dataSource></environment>`;
const environments = (values) => `<environments default="dev">${environment('dev', values)}</environments>`;

function load(body, options = {}, files = {}) {
  const folder = folderWith({ 'conf/mybatis-config.xml': configuration(body), ...files });
  return loadMyBatisConfig(join(folder, 'conf/mybatis-config.xml'), { logger: recordingLogger(), ...options });
}

const faultsOf = async (...args) => (await refusalOf(load(...args), 'INVALID_CONFIG')).faults.map(brief);

test('a Maven project runs against the server as it is', async () => {
  const { hostname, port, pathname, username, password } = new URL(await bankDatabase());
  const folder = folderWith({
    'src/main/resources/db.properties': [
      `jdbc.url=jdbc\\:mysql\\://${hostname}:${port}${pathname}?useUnicode=true&serverTimezone=GMT%2B8&autoReconnect=true`,
      `jdbc.user = ${decodeURIComponent(username)}`,
      `jdbc.password = ${decodeURIComponent(password)}`,
    ].join('\r\n'),
    'src/main/resources/mybatis/config.xml': configuration(`
      <properties resource="db.properties">${properties({ table: 'account' })}</properties>
      <settings>
        <setting name="mapUnderscoreToCamelCase" value="\${camel:true}"/>
        <setting name="logImpl" value="SLF4J"/>
      </settings>
      <typeAliases><package name="com.bank"/><typeAlias alias="acct" type="com.bank.Account"/></typeAliases>
      <objectFactory type="com.bank.Factory"/>
      <plugins><plugin interceptor="com.github.pagehelper.PageInterceptor"/></plugins>
      ${environments({ driver: 'com.mysql.cj.jdbc.Driver', url: '${jdbc.url}', username: '${jdbc.user}', password: '${jdbc.password}' })}
      <databaseIdProvider type="DB_VENDOR">${properties({ Oracle: 'oracle', MySQL: 'mysql' })}</databaseIdProvider>
      <mappers><mapper class="com.bank.AccountMapper"/></mappers>`),
    'src/main/java/com/bank/AccountMapper.xml': mapper(
      `<select id="first" databaseId="mysql" resultType="acct">
         select name as owner_name, @@time_zone as zone from \${table} order by id limit 1
       </select>`,
      'com.bank.AccountMapper',
    ),
  });
  class Account {}
  const logger = recordingLogger();
  const file = pathToFileURL(join(folder, 'src/main/resources/mybatis/config.xml'));
  await using db = await createSessionFactory(
    await loadMyBatisConfig(file, { driver: mysql, typeAliases: { Account }, logger }),
  );

  const account = await db.selectOne('first');
  expect(account).toBeInstanceOf(Account);
  expect(account).toEqual({ ownerName: 'ann', zone: '+08:00' });
  expect(logger.lines.filter(({ level }) => level === 'warn')).toMatchObject([
    { ignored: ["the datasource's autoReconnect", expect.stringContaining('PageInterceptor'), '<objectFactory>'] },
    { settings: ['logImpl'] },
  ]);
});

describe('properties', () => {
  test('the option wins over the file, and the file over the element', async () => {
    const { variables } = await load(
      `<properties resource="\${stage:dev}.properties">${properties({ a: 'inline', b: 'inline', c: 'inline' })}</properties>`,
      { properties: { stage: 'prod', c: 3, b: undefined } },
      { 'prod.properties': 'b=file\nc=file' },
    );
    expect(variables).toEqual({ a: 'inline', b: 'file', c: '3', stage: 'prod' });
  });

  const text = '# note\n! note\nname : caf\\u00e9 é\nlong = a, \\\n    b\n__proto__ x\nempty';
  test.for([
    ['UTF-8', text],
    ['a BOM and CRLF', `\uFEFF${text.replaceAll('\n', '\r\n')}`],
    ['Latin-1', Buffer.from(text, 'latin1')],
    ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ])('a file in %s', async ([, content]) => {
    const url = pathToFileURL(join(folderWith({ 'my db.properties': content }), 'my db.properties'));
    const { variables } = await load(`<properties url="${url}"/>`);
    expect(Object.entries(variables)).toEqual([
      ['name', 'café é'],
      ['long', 'a, b'],
      ['__proto__', 'x'],
      ['empty', ''],
    ]);
  });
});

test.for([
  ['GBK', 'd6d0cec4'],
  ['one GBK character', 'd6d0'],
  ['Shift_JIS', '955c8ea6'],
  ['windows-1251', 'c4e0'],
])('a .properties file may have %s in a comment, but not in a value', async ([, hex]) => {
  const foreign = Buffer.from(hex, 'hex').toString('latin1');
  const files = (value) => ({ 'p.properties': Buffer.from(`# ${foreign}\na=${value}`, 'latin1') });
  const body = '<properties resource="p.properties"/>';
  expect((await load(body, {}, files('größe ação'))).variables).toEqual({ a: 'größe ação' });
  expect(await faultsOf(body, {}, files(foreign))).toEqual([
    'p.properties:2 the line is neither UTF-8 nor Latin-1; save the file as UTF-8',
  ]);
});

describe('the datasource', () => {
  async function urlFor(values, options = {}) {
    return (await load(environments(values), { driver: (url) => ({ url }), ...options })).dataSource.url;
  }

  test.for([
    [
      { url: 'jdbc:mysql://db:3307/shop', username: 'a@b', password: 'p@:/#%${x' },
      'a%40b:p%40%3A%2F%23%25%24%7Bx@db:3307/shop',
    ],
    [{ url: 'jdbc:mysql:///shop?user=u&amp;password=a+b%26' }, 'u:a%2Bb%26@localhost/shop'],
    [{ url: 'jdbc:mariadb://u:p@[::1]:1/s?sslMode=verify-full' }, 'u:p@[::1]:1/s?sslMode=verify-full'],
    [{ url: 'jdbc:mariadb://h/s?useSSL=true' }, ':@h/s?sslMode=verify-full'],
    [{ url: 'jdbc:mariadb://h/s?useSsl=true&amp;trustServerCertificate=true' }, ':@h/s?sslMode=trust'],
    [{ url: 'jdbc:mysql://h/s?connectionCollation=utf8_bin' }, ':@h/s?connectionCollation=utf8_bin'],
    [{ url: 'jdbc:mysql://h/s?connectionCollation=gbk_bin' }, ':@h/s'],
    [{ url: 'jdbc:p6spy:mysql://h?useSSL=false&amp;connectTimeout=0' }, ':@h/?useSSL=false'],
    [
      {
        url: 'jdbc:mysql://h/s?allowMultiQueries=TRUE&amp;serverTimezone=GMT+9',
        poolMaximumActiveConnections: 3,
        'driver.useSSL': true,
      },
      ':@h/s?multipleStatements=true&timezone=GMT%2B9&connectionLimit=3&useSSL=true',
    ],
  ])('%j', async ([values, expected]) => {
    expect(await urlFor(values)).toBe(`mysql://${expected}`);
  });

  test.for([
    [{ url: 'jdbc:postgresql:shop', username: 'a@b' }, 'a%40b:@localhost/shop?sslMode=prefer&multipleStatements=true'],
    [
      { url: 'jdbc:postgresql://h:1/s?user=u&amp;password=a+b&amp;ssl&amp;currentSchema=x,y&amp;connectTimeout=2' },
      'u:a%20b@h:1/s?sslMode=verify-full&multipleStatements=true&searchPath=x%2Cy&connectTimeoutMs=2000',
    ],
    [
      { url: 'jdbc:postgresql://h/s?ssl=true&amp;sslmode=require&amp;prepareThreshold=0', maxActive: 3 },
      ':@h/s?sslMode=require&multipleStatements=true&prepare=false&connectionLimit=3',
    ],
  ])('%j', async ([values, expected]) => {
    expect(await urlFor(values)).toBe(`postgres://${expected}`);
  });

  test('a PostgreSQL environment connects, and chooses its statements', async () => {
    const database = await scratchPostgres('create schema shop');
    onTestFinished(() => database.drop());
    const { host, pathname, username, password } = new URL(database.url);
    const url = `jdbc:postgresql://${host}${pathname}?currentSchema=shop&amp;stringtype=unspecified`;
    const body = `${environments({ url, username, password })}
      <databaseIdProvider type="DB_VENDOR">${properties({ MySQL: 'my', PostgreSQL: 'pg' })}</databaseIdProvider>
      <mappers><mapper resource="m.xml"/></mappers>`;
    const statements = `<select id="place" databaseId="my" resultType="string">select database()</select>
      <select id="place" databaseId="pg" resultType="string">select current_schema()</select>`;
    const options = await load(body, { driver: postgres }, { 'conf/m.xml': mapper(statements, 'm') });
    await using db = await createSessionFactory(options);
    expect(await db.selectOne('m.place')).toBe('shop');
  });

  test('the option environment chooses, and the others need none of their properties', async () => {
    const body = `<environments default="prod">${environment('prod', { url: '${unset}' })}
      ${environment('test', { url: 'jdbc:sqlite::memory:' })}</environments><databaseIdProvider type="DB_VENDOR"/>`;
    const options = await load(body, { driver: sqlite, environment: 'test' });
    expect(options).toMatchObject({ databaseId: 'SQLite', dataSource: { dialect: 'sqlite' } });
    await options.dataSource.close();
    expect(await load(body)).not.toHaveProperty('dataSource');
    expect(await faultsOf(body, { driver: sqlite })).toEqual(['mybatis-config.xml:1 the property "unset" is not set']);
    expect(await faultsOf(body, { environment: 'tests' })).toEqual([expect.stringContaining('did you mean "test"?')]);
  });

  test.for([
    { url: 'jdbc:oracle:thin:scott/s3cret@db' },
    { url: 'mysql://u:s3cret@db/shop' },
    { url: 'jdbc:mysql:replication://a,b/shop?password=s3cret' },
    { url: 'jdbc:mysql://u:a/s3cret@db/shop' },
    { url: 'jdbc:mysql://db/shop?password=s3cret%' },
    { url: 'jdbc:mysql://db/shop?password=s3cret&user=x' },
    { url: 'jdbc:mysql://db/shop?serverTimezone=Nowhere', password: 's3cret' },
    { url: 'jdbc:mysql://db/shop', password: 'a&s3cret;' },
    { url: 'jdbc:mysql://db/shop', password: 'a<s3cret' },
    { url: 'jdbc:mysql://db/shop', password: 'a"s3cret' },
    { url: '${unset}', password: 'a${s3cret}' },
  ])('the fault in %j does not show the password', async (values) => {
    const error = await refusalOf(load(environments(values), { driver: mysql }), 'INVALID_CONFIG');
    expect(error.line).toBe(1);
    expect(inspect(error, { depth: 9, showHidden: true })).not.toContain('s3cret');
  });
});

test('type handlers apply to their javaType', async () => {
  const results = ['Tags', 'com.x.Level', 'com.x.Money'].map(
    (type, n) => `<select id="s${n}" resultType="${type}">select '1'</select>`,
  );
  const logger = recordingLogger();
  const options = await load(
    `<typeAliases><typeAlias type="com.x.Tags"/></typeAliases>
     <typeHandlers>
       <typeHandler handler="com.x.TagsHandler" javaType="com.x.Tags"/>
       <typeHandler handler="org.apache.ibatis.type.EnumOrdinalTypeHandler" javaType="com.x.Level"/>
       <typeHandler handler="com.x.MoneyHandler" javaType="com.x.Money"/>
     </typeHandlers>
     <mappers><mapper resource="m.xml"/></mappers>`,
    {
      typeAliases: { Level: { enum: ['LOW', 'HIGH'] } },
      typeHandlers: { TagsHandler: { toSql: String, fromSql: (text) => [text] } },
      logger,
    },
    { 'conf/m.xml': mapper(results.join('')) },
  );
  await using db = await createSessionFactory({ ...options, dataSource: sqlite(':memory:') });
  expect([await db.selectOne('s0'), await db.selectOne('s1')]).toEqual([['1'], 'HIGH']);
  await expect(db.selectOne('s2')).rejects.toThrow('com.x.MoneyHandler is not registered');
  expect(logger.lines[0].message).toContain('com.x.MoneyHandler');
});

test('plugins get their properties, and the last one listed is the outermost', async () => {
  const audit = { results: (rows) => rows };
  const { plugins } = await load(
    `<plugins><plugin interceptor="com.x.Audit"/><plugin interceptor="com.x.Slow"/>
     <plugin interceptor="com.x.Tenant">${properties({ column: '${column}' })}</plugin></plugins>`,
    { properties: { column: 'org' }, plugins: { 'com.x.Audit': audit, Slow: null, Tenant: (given) => ({ given }) } },
  );
  expect(plugins).toEqual([{ given: { column: 'org' } }, audit]);
});

test('mappers are found by package, by URL and in code', async () => {
  const statement = (namespace) => mapper('<select id="s">select 1</select>', namespace);
  const root = folderWith({ 'res/com/x/a/A.xml': statement('a'), 'java/com/x/A.java': '', 'B.xml': statement('b') });
  const options = await load(
    `<mappers><package name="com.x"/><mapper url="${pathToFileURL(join(root, 'B.xml'))}"/><mapper class="com.y.C"/></mappers>`,
    {
      classpath: [join(root, 'java'), join(root, 'res')],
      mappers: [defineMapper('com.y.C', { s: selectOne('select 1') })],
    },
  );
  await using db = await createSessionFactory(options);
  expect(['a.s', 'b.s', 'com.y.C.s'].map((id) => db.render(id).sql)).toEqual(Array(3).fill('select 1'));
});

test('all faults come at once', async () => {
  const faults = await faultsOf(
    `<properties url="http://127.0.0.1:1/db.properties"/>
     <settings><setting name="cacheEnable" value="true"/><setting name="localCacheScope" value="X"/></settings>
     <typeAlias/>
     <plugins><plugin interceptor="com.x.TenantInterceptor"/></plugins>
     <databaseIdProvider type="com.x.Provider"/>
     <mappers><mapper resource="gone.xml"/><mapper class="com.x.Gone"/><mapper/></mappers>`,
    { plugins: { TenantIntercepter: null } },
  );
  expect(faults).toEqual(
    [
      ':1 the url of <properties> must be a local file: URL',
      ':2 there is no setting "cacheEnable"; did you mean "cacheEnabled"?',
      ':2 the setting localCacheScope must be one of',
      ':3 <configuration> cannot hold <typeAlias>; did you mean "typeAliases"?',
      ':4 give the plugin com.x.TenantInterceptor in the option plugins, or null to do without; did you mean',
      ':5 <databaseIdProvider> must have the type DB_VENDOR',
      ':6 the resource "gone.xml" is in none of',
      ':6 the option mappers has no mapper in code for com.x.Gone',
      ':6 <mapper> needs one of resource, url and class',
    ].map((part) => expect.stringContaining(part)),
  );
});

test('a file URL can be relative, and a property can have an empty name', async () => {
  const folder = folderWith({ 'a b.properties': 'table=reed' });
  const url = `file:${encodeURI(relative('.', join(folder, 'a b.properties')))}`;
  const { variables } = await load(`<properties url="${url}">${properties({ '': '' })}</properties>`);
  expect(variables).toMatchObject({ table: 'reed' });
});

test('a wrong file or option is refused', async () => {
  const folder = folderWith('');
  await expect(loadMyBatisConfig(join(folder, 'm.xml'))).rejects.toThrow('must be <configuration>, not <mapper>');
  await expect(loadMyBatisConfig(join(folder, 'gone.xml'))).rejects.toThrow('the file cannot be read');
  await expect(load('', { enviroment: 'dev' })).rejects.toThrow('did you mean "environment"?');
  await expect(load('', { plugins: { Tenant: {} } })).rejects.toThrow('no <plugin> names it');
  await expect(load('', { driver: mysql })).rejects.toThrow('there is no <dataSource> with a url');
});
