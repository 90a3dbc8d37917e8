import type { SessionFactory } from 'tybatis';
import type { Statements } from './generated/statements.js';

export type RolesDatabase = SessionFactory<Statements>;
