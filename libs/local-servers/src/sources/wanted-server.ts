/** A server, and the names under which each source has it. */
export interface WantedServer {
  readonly title: string;
  /** The program's names, the preferred one first. */
  readonly programs: readonly string[];
  /** Where packages put the program, below a root folder, if that is not on PATH. */
  readonly folders?: (root: string) => string[];
  /** What the program's `--version` must print, where another server's program has the same name. */
  readonly version?: RegExp;
  /** The variable with which a user can name the program. */
  readonly variable?: string;
  readonly image: string;
  readonly condaPackages?: readonly string[];
  readonly debianPackages?: readonly string[];
  readonly howToInstall: string;
}
