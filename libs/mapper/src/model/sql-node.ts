import type { SourceLocation } from '../base/tybatis-error.js';

/** SQL with its `#{}` and `${}` still in place. */
export interface TextNode {
  readonly kind: 'text';
  readonly text: string;
  readonly location: SourceLocation;
}

export interface IfNode {
  readonly kind: 'if';
  readonly test: string;
  readonly children: readonly SqlNode[];
  readonly location: SourceLocation;
}

export interface ChooseNode {
  readonly kind: 'choose';
  readonly branches: readonly IfNode[];
  readonly otherwise: readonly SqlNode[] | undefined;
  readonly location: SourceLocation;
}

export interface ClauseNode {
  readonly kind: 'where' | 'set';
  readonly children: readonly SqlNode[];
  readonly location: SourceLocation;
}

export interface TrimNode {
  readonly kind: 'trim';
  readonly prefix?: string;
  readonly prefixOverrides?: string;
  readonly suffix?: string;
  readonly suffixOverrides?: string;
  readonly children: readonly SqlNode[];
  readonly location: SourceLocation;
}

export interface ForEachNode {
  readonly kind: 'foreach';
  readonly collection: string;
  readonly item?: string;
  readonly index?: string;
  readonly open?: string;
  readonly separator?: string;
  readonly close?: string;
  readonly nullable?: boolean;
  readonly children: readonly SqlNode[];
  readonly location: SourceLocation;
}

export interface BindNode {
  readonly kind: 'bind';
  readonly name: string;
  readonly value: string;
  readonly location: SourceLocation;
}

/** Linking replaces each one with the fragment's nodes. */
export interface IncludeNode {
  readonly kind: 'include';
  readonly refid: string;
  readonly properties: ReadonlyMap<string, string>;
  readonly location: SourceLocation;
}

export type SqlNode = TextNode | IfNode | ChooseNode | ClauseNode | TrimNode | ForEachNode | BindNode | IncludeNode;

/** Writes a statement's SQL, or a `<script>`, anew for each call. */
export type SqlProvider = (params: unknown) => string;
