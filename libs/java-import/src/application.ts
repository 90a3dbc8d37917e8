import type { JavaType } from './java/syntax.js';
import type { TypeIndex } from './java/type-index.js';
import type { Notes } from './notes.js';
import type { AppSettings } from './settings/read-settings.js';
import type { Output } from './write/output.js';

/** What has been read of the application, and where the results go. */
export interface Application {
  readonly index: TypeIndex;
  readonly config: AppSettings;
  readonly notes: Notes;
  readonly output: Output;
  /** The enums that are stored by a value of their own, with the words of any reason why it is not known. */
  readonly storedEnums: Map<JavaType, string | undefined>;
  /** The types whose every value went through a handler in Java, with the words of its note. */
  readonly handledTypes: Map<JavaType, string>;
}
