import { childElements, readBytes, readXmlFile, type Element } from '@tybatis/mapper/tooling';
import { javaParser } from '../java/parser.js';
import { readTypes } from '../java/read-types.js';
import type { JavaType } from '../java/syntax.js';
import { TypeIndex } from '../java/type-index.js';
import type { Notes } from '../notes.js';
import { readText, tryReading, type SourceFile } from './find-sources.js';

export interface XmlFile extends SourceFile {
  readonly root: Element;
}

export interface Sources {
  readonly files: readonly SourceFile[];
  readonly index: TypeIndex;
  readonly mapperXml: readonly XmlFile[];
  readonly configXml: readonly XmlFile[];
  readonly springXml: readonly XmlFile[];
}

export type Progress = (done: number, total: number) => void;

/** Logging, Maven and much else have XML too, whose faults are not ours to tell. */
const mentionsMyBatis =
  /<mapper[\s>]|mybatis\.org\/\/DTD|SqlSessionFactoryBean|<(?:settings|typeAliases|mappers|environments)[\s>]/;

export function descendantsOf(element: Element): Element[] {
  return element.children.flatMap((child) => (child.kind === 'element' ? [child, ...descendantsOf(child)] : []));
}

function readXml(file: SourceFile, notes: Notes): XmlFile[] {
  const root = tryReading(file, notes, (path) => {
    const text = readBytes(path).toString('latin1').replaceAll('\0', '');
    return mentionsMyBatis.test(text) && !path.endsWith('pom.xml') ? readXmlFile(path) : undefined;
  });
  return root ? [{ ...file, root }] : [];
}

export async function readSources(files: readonly SourceFile[], notes: Notes, progress: Progress): Promise<Sources> {
  const parser = await javaParser();
  const types: JavaType[] = [];
  const xml: XmlFile[] = [];
  for (const [at, file] of files.entries()) {
    if (/\.xml$/i.test(file.name)) xml.push(...readXml(file, notes));
    const text = /\.(?:java|kt)$/.test(file.name) ? readText(file, notes) : undefined;
    if (text !== undefined && file.name.endsWith('.java')) types.push(...readTypes(parser, file.name, text, notes));
    else if (text !== undefined)
      notes.add(
        'source',
        { file: file.name, line: 1 },
        'Kotlin is not read. Write any mapper or model of this file by hand.',
      );
    progress(at + 1, files.length);
  }
  const withRoot = (name: string): XmlFile[] => xml.filter(({ root }) => root.name === name);
  const sections = ['settings', 'typeAliases', 'typeHandlers', 'plugins', 'mappers', 'environments'];
  return {
    files,
    index: new TypeIndex(types),
    mapperXml: withRoot('mapper'),
    configXml: withRoot('configuration').filter(({ root }) => childElements(root, ...sections).length > 0),
    springXml: withRoot('beans'),
  };
}
