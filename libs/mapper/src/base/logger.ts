/** The part of a pino logger that tybatis uses. */
export interface Logger {
  debug(fields: object, message: string): void;
  info(fields: object, message: string): void;
  warn(fields: object, message: string): void;
  error(fields: object, message: string): void;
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
