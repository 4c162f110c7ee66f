// The syntax tree. Broken text gives one too: what is lacking is a `missing` expression or an empty `Word`,
// of no length, at the place where it belongs.
import type { IToken } from 'chevrotain';
import type { Diagnostic } from '../diagnostics.ts';
import type { Source, Span } from './source.ts';

export interface Word extends Span {
  readonly text: string;
}

type Node<Kind extends string, Fields = unknown> = Span & { readonly kind: Kind } & Readonly<Fields>;

export type BinaryOperator =
  | ('||' | '&&' | '==' | '!=' | '<' | '<=' | '>' | '>=' | 'in')
  | ('|' | '^' | '&' | '<<' | '>>' | '+' | '-' | '*' | '/' | 'mod');

export type Expression =
  | Node<'missing'>
  | Node<'number', { value: number; unit: Word | undefined }>
  | Node<'string', { value: string }>
  /** `true` and `false` too. */
  | Node<'name', { text: string }>
  /** `8x8` and `k x k` are sizes. A tuple has any number of items but one, which is a group. */
  | Node<'size' | 'tuple' | 'list', { items: readonly Expression[] }>
  | Node<'group', { inner: Expression }>
  | Node<'range', { first: Expression; last: Expression }>
  | Node<'connection', { from: Expression; to: Expression; twoWay: boolean }>
  | Node<'unary', { operator: '-' | '!' | '~'; operand: Expression }>
  | Node<'binary', { operator: BinaryOperator; left: Expression; right: Expression }>
  | Node<'conditional', { condition: Expression; then: Expression; otherwise: Expression }>
  | Node<'member', { object: Expression; field: Word }>
  | Node<'index', { object: Expression; index: Expression }>
  | Node<'call', { callee: Word; items: readonly Expression[] }>;

export type ExpressionOf<Kind extends Expression['kind']> = Expression & { readonly kind: Kind };

export interface SettingNode extends Span {
  readonly key: Word;
  /** Missing where there is no `=` yet. */
  readonly value: Expression | undefined;
}

/** From `{` to `}`, or to the last setting where it is not closed. */
export interface Body extends Span {
  readonly settings: readonly SettingNode[];
  readonly closed: boolean;
}

export interface TriggerNode extends Span {
  /** With its dots: `flit.arrive`. */
  readonly event: Word;
  readonly at: Expression | undefined;
  readonly when: Expression | undefined;
}

export type BlockNode = Node<
  'block',
  {
    keyword: Word;
    variant: Word | undefined;
    /** After `as`. */
    name: Word | undefined;
    at: Expression | undefined;
    /** What follows the variant without `at`: the `a -> b` of a link or a flow. */
    target: Expression | undefined;
    /** All before the body. */
    header: Span;
    body: Body | undefined;
  }
>;
export type ParamNode = Node<'param', { keyword: Word; name: Word; value: Expression }>;
export type IncludeNode = Node<'include', { keyword: Word; path: Expression }>;
export type ProbeNode = Node<'probe', { keyword: Word; name: Word; trigger: TriggerNode }>;
export type NeverNode = Node<'never', { keyword: Word; trigger: TriggerNode }>;
export type ExpectNode = Node<'expect', { keyword: Word; condition: Expression }>;
export type Statement = BlockNode | ParamNode | IncludeNode | ProbeNode | NeverNode | ExpectNode;

/** The statements that are not blocks. */
export const statementKeywords: Readonly<Record<Exclude<Statement['kind'], 'block'>, string>> = {
  param: 'A named value, which `--set`, `--vary` and a launch configuration can change.',
  include: 'Reads another file as if it stood here.',
  probe: 'Names a trigger and counts its hits. A breakpoint on this line stops on them.',
  never: 'Fails the run when its trigger holds.',
  expect: 'Fails the run unless this holds of the result.',
};

export interface Parsed<Root> {
  readonly source: Source;
  readonly root: Root;
  /** All but white space and comments. A token spans `image.length` from `startOffset`. */
  readonly tokens: readonly IToken[];
  readonly comments: readonly IToken[];
  readonly diagnostics: readonly Diagnostic[];
}

export type SyntaxTree = Parsed<readonly Statement[]>;

export function childrenOf(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case 'size':
    case 'tuple':
    case 'list':
    case 'call':
      return node.items;
    case 'group':
      return [node.inner];
    case 'range':
      return [node.first, node.last];
    case 'connection':
      return [node.from, node.to];
    case 'unary':
      return [node.operand];
    case 'binary':
      return [node.left, node.right];
    case 'conditional':
      return [node.condition, node.then, node.otherwise];
    case 'member':
      return [node.object];
    case 'index':
      return [node.object, node.index];
    default:
      return [];
  }
}

/** The outermost expressions of a statement. */
export function expressionsOf(statement: Statement): Expression[] {
  const present = (...all: (Expression | undefined)[]): Expression[] => all.filter((it) => it !== undefined);
  switch (statement.kind) {
    case 'block':
      return present(statement.at, statement.target).concat(
        statement.body?.settings.flatMap((setting) => setting.value ?? []) ?? [],
      );
    case 'param':
      return [statement.value];
    case 'include':
      return [statement.path];
    case 'expect':
      return [statement.condition];
    default:
      return present(statement.trigger.at, statement.trigger.when);
  }
}

/** Visits `node` and all below it, parents first. */
export function walk(node: Expression, visit: (node: Expression) => void): void {
  visit(node);
  for (const child of childrenOf(node)) walk(child, visit);
}
