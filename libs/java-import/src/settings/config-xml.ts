import { childElements, type Element } from '@tybatis/mapper/tooling';
import type { Notes, Place } from '../notes.js';
import { descendantsOf, type Sources, type XmlFile } from '../sources/read-sources.js';
import { propertyOf, readProperties, type Property } from './spring-files.js';

function placeOf(file: XmlFile, { location }: Element): Place {
  return { file: file.name, line: location.line };
}

function textIn(element: Element): string {
  return element.children.map((child) => (child.kind === 'text' ? child.text : ` ${textIn(child)} `)).join('');
}

/** The properties of a SqlSessionFactoryBean, under the names that Spring Boot has for them. */
export function beanProperties(file: XmlFile): Property[] {
  const beans = descendantsOf(file.root).filter(({ attributes }) =>
    attributes.class?.endsWith('SqlSessionFactoryBean'),
  );
  return beans.flatMap((bean) => {
    const short = Object.entries(bean.attributes).filter(([name]) => name.startsWith('p:'));
    return [
      ...short.map(([name, value = '']) => propertyOf(`mybatis.${name.slice(2)}`, value, placeOf(file, bean))),
      ...childElements(bean, 'property').map((element) => {
        const { name = '', value = textIn(element) } = element.attributes;
        const classes = descendantsOf(element).flatMap(({ attributes }) => attributes.class ?? []);
        return propertyOf(`mybatis.${name}`, classes.length > 0 ? classes.join(',') : value, placeOf(file, element));
      }),
    ];
  });
}

/** What a mybatis-config.xml says, under the names that Spring Boot has for it, or would have. */
export function configProperties(file: XmlFile, { files }: Sources, notes: Notes): Property[] {
  const found: Property[] = [];
  const each = (
    section: string,
    tag: string,
    read: (attributes: Element['attributes']) => [string, string | undefined],
  ): void => {
    for (const element of childElements(file.root, section).flatMap(descendantsOf)) {
      const [name, value] = element.name === tag ? read(element.attributes) : [];
      if (name !== undefined && value !== undefined) found.push(propertyOf(name, value, placeOf(file, element)));
    }
  };
  each('properties', 'property', ({ name = '', value }) => [`mybatis.configurationProperties.${name}`, value]);
  const resource = childElements(file.root, 'properties')[0]?.attributes.resource?.replace(/^\//, '');
  for (const source of files.filter((candidate) => candidate.resource === resource).slice(0, 1)) {
    for (const { name, value, place } of readProperties(source, notes).flat())
      found.push(propertyOf(`mybatis.configurationProperties.${name}`, value, place));
  }
  const variables = found.map(({ name, value, place }) =>
    propertyOf(name.replace('mybatis.configurationProperties.', ''), value, place),
  );
  each('settings', 'setting', ({ name = '', value }) => [`mybatis.configuration.${name}`, value]);
  each('typeAliases', 'package', ({ name }) => ['mybatis.typeAliasesPackage', name]);
  each('typeAliases', 'typeAlias', ({ alias = '', type }) => [`mybatis.typeAlias.${alias}`, type]);
  each('typeHandlers', 'package', ({ name }) => ['mybatis.typeHandlersPackage', name]);
  each('typeHandlers', 'typeHandler', ({ javaType = '', handler }) => [`mybatis.typeHandler.${javaType}`, handler]);
  each('plugins', 'plugin', ({ interceptor }) => ['mybatis.plugins', interceptor]);
  each('mappers', 'mapper', (attributes) => ['mybatis.mapperLocations', attributes.resource]);
  each('databaseIdProvider', 'property', ({ name = '', value }) => [`mybatis.vendor.${name}`, value]);
  for (const environments of childElements(file.root, 'environments')) {
    const chosen = childElements(environments, 'environment').find(
      ({ attributes }) => attributes.id === environments.attributes.default,
    );
    const url =
      chosen && descendantsOf(chosen).find(({ attributes }) => /^(?:url|jdbcUrl)$/.test(attributes.name ?? ''));
    if (url) found.push(propertyOf('spring.datasource.url', url.attributes.value ?? '', placeOf(file, url)));
  }
  for (const element of childElements(file.root, 'objectFactory', 'objectWrapperFactory', 'reflectorFactory'))
    notes.add(
      'setting',
      placeOf(file, element),
      `<${element.name}> is Java code, and is not moved. Change the results in a plugin if it matters.`,
    );
  return [...variables, ...found];
}
