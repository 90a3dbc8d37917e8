export type Statements = any;
