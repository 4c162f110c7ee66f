// Copies statements into another version of their text. Every node is spelled out, because one copy for all shapes
// takes as long as parsing does.
import type { Body, Expression, Statement, TriggerNode, Word } from '../syntax/ast.ts';
import type { Source, Span } from '../syntax/source.ts';

export class Mover {
  constructor(
    private readonly source: Source,
    private readonly shift: number,
  ) {}

  statement(node: Statement): Statement {
    const { source } = this;
    const { kind } = node;
    const start = node.start + this.shift;
    const end = node.end + this.shift;
    const keyword = this.word(node.keyword);
    switch (kind) {
      case 'param':
        return {
          kind,
          source,
          start,
          end,
          keyword,
          name: this.word(node.name),
          value: this.value(node.value),
        };
      case 'include':
        return { kind, source, start, end, keyword, path: this.value(node.path) };
      case 'probe':
        return {
          kind,
          source,
          start,
          end,
          keyword,
          name: this.word(node.name),
          trigger: this.trigger(node.trigger),
        };
      case 'never':
        return { kind, source, start, end, keyword, trigger: this.trigger(node.trigger) };
      case 'expect':
        return { kind, source, start, end, keyword, condition: this.value(node.condition) };
      case 'block':
        return {
          kind,
          source,
          start,
          end,
          keyword,
          variant: node.variant && this.word(node.variant),
          name: node.name && this.word(node.name),
          at: node.at && this.value(node.at),
          target: node.target && this.value(node.target),
          header: this.span(node.header),
          body: node.body && this.body(node.body),
        };
    }
  }

  private span({ start, end }: Span): Span {
    return this.source.span(start + this.shift, end + this.shift);
  }

  private word({ start, end, text }: Word): Word {
    return { source: this.source, start: start + this.shift, end: end + this.shift, text };
  }

  private body(node: Body): Body {
    const { source, shift } = this;
    const settings = node.settings.map(({ start, end, key, value }) => ({
      source,
      start: start + shift,
      end: end + shift,
      key: this.word(key),
      value: value && this.value(value),
    }));
    return { source, start: node.start + shift, end: node.end + shift, settings, closed: node.closed };
  }

  private trigger({ start, end, event, at, when }: TriggerNode): TriggerNode {
    return {
      source: this.source,
      start: start + this.shift,
      end: end + this.shift,
      event: this.word(event),
      at: at && this.value(at),
      when: when && this.value(when),
    };
  }

  private values(nodes: readonly Expression[]): Expression[] {
    return nodes.map((node) => this.value(node));
  }

  private value(node: Expression): Expression {
    const { source } = this;
    const { kind } = node;
    const start = node.start + this.shift;
    const end = node.end + this.shift;
    switch (kind) {
      case 'missing':
        return { kind, source, start, end };
      case 'number':
        return { kind, source, start, end, value: node.value, unit: node.unit && this.word(node.unit) };
      case 'string':
        return { kind, source, start, end, value: node.value };
      case 'name':
        return { kind, source, start, end, text: node.text };
      case 'size':
      case 'tuple':
      case 'list':
        return { kind, source, start, end, items: this.values(node.items) };
      case 'group':
        return { kind, source, start, end, inner: this.value(node.inner) };
      case 'range':
        return { kind, source, start, end, first: this.value(node.first), last: this.value(node.last) };
      case 'connection':
        return {
          kind,
          source,
          start,
          end,
          from: this.value(node.from),
          to: this.value(node.to),
          twoWay: node.twoWay,
        };
      case 'unary':
        return { kind, source, start, end, operator: node.operator, operand: this.value(node.operand) };
      case 'binary':
        return {
          kind,
          source,
          start,
          end,
          operator: node.operator,
          left: this.value(node.left),
          right: this.value(node.right),
        };
      case 'conditional': {
        const [condition, then, otherwise] = this.values([node.condition, node.then, node.otherwise]);
        return { kind, source, start, end, condition, then, otherwise };
      }
      case 'member':
        return { kind, source, start, end, object: this.value(node.object), field: this.word(node.field) };
      case 'index':
        return { kind, source, start, end, object: this.value(node.object), index: this.value(node.index) };
      case 'call':
        return { kind, source, start, end, callee: this.word(node.callee), items: this.values(node.items) };
    }
  }
}
