/** The part of a pino logger that tybatis uses. */
export interface Logger {
  /** Gets each statement's SQL, without its bound values. */
  debug(fields: object, message: string): void;
  /** Gets routine events, such as an applied migration or reloaded mappers. */
  info(fields: object, message: string): void;
  /** Gets what works but needs a look, such as a slow statement or a result that cannot be cached. */
  warn(fields: object, message: string): void;
  /** Gets failures that may reach no caller, such as that of an `afterCommit` hook. */
  error(fields: object, message: string): void;
  /** Lets tybatis skip the work of logging statements when `debug` is off. Without it, every level is on. */
  isLevelEnabled?(level: string): boolean;
}

function emitWarning(_fields: object, message: string): void {
  process.emitWarning(message, 'TybatisWarning');
}

/** Used when the application gives no logger: problems become process warnings, and the rest is dropped. */
export const defaultLogger: Logger = {
  debug: () => undefined,
  info: () => undefined,
  warn: emitWarning,
  error: emitWarning,
  isLevelEnabled: (level) => level === 'warn' || level === 'error',
};
