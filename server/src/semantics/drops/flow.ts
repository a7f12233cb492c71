import { isItem, tailOf, type SyntaxNode } from '../../syntax/node';
import { asMethodCall } from '../bodies/infer-calls';
import { bodyOfClosure } from './captures';
import { DropScopes, joined, type DropScope, type EarlyDrop, type Event, type State } from './drop-scopes';
import type { Ownership } from './ownership';
import { calleeOf, isBraceless, isExpanded, isLazyOperator, keepsTemporariesOf, startsOnTheRight } from './places';
import { Values } from './values';

/** What an `if` or a `while` tests: a plain condition, or a value against a pattern. */
type Test = Partial<Record<'condition' | 'pattern' | 'value', SyntaxNode>>;

function testOf(node: SyntaxNode): Test {
  const condition = node.get('condition');
  return condition?.kind === 'let_condition'
    ? { pattern: condition.get('pattern'), value: condition.get('value') }
    : { condition };
}

/** Goes through a function in the order in which it runs, once along each branch and once round each loop. */
class Flow {
  readonly scopes: DropScopes;
  private readonly values: Values;

  constructor(
    private readonly ownership: Ownership,
    /** A `match` with two arms, to be followed as if it were an `if let`. */
    private readonly asIfLet?: SyntaxNode,
  ) {
    this.scopes = new DropScopes(ownership);
    this.values = new Values(ownership, this.scopes);
  }

  /** Of a function, closure or constant. Parameters outlive all temporaries on every edition. */
  body(code: SyntaxNode | undefined, parameters: SyntaxNode | undefined): void {
    const { scopes } = this;
    const outer = scopes.state;
    scopes.state = outer && new Map();
    if (code)
      scopes.within('body', code, () =>
        scopes.within('variables', code, () => {
          for (const parameter of parameters?.children ?? []) this.values.bind(parameter.get('pattern') ?? parameter);
          this.terminated(code);
        }),
      );
    scopes.state = outer;
  }

  private terminated(node: SyntaxNode | undefined): void {
    if (node) this.scopes.within('temporaries', node, () => this.expression(node));
  }

  private expression(node: SyntaxNode | undefined): void {
    const { scopes, ownership } = this;
    if (!node || !scopes.state) return;
    this.evaluate(node);
    if (scopes.isAnyOverdue && !isExpanded(ownership.semantics, node)) scopes.happen(this.eventOf(node));
    if (ownership.body.typeOf(node).kind === 'never') scopes.state = undefined;
    else this.values.use(node);
  }

  private eventOf(node: SyntaxNode): Event {
    const { ownership } = this;
    const isDrop = node.kind === 'call_expression' && calleeOf(ownership.body, node)?.def.isStd('drop');
    const dropped = isDrop ? node.children[1]?.children[0] : undefined;
    return dropped ? { node, effects: ownership.effectsOf(ownership.body.typeOf(dropped)) } : { node };
  }

  private evaluate(node: SyntaxNode): void {
    const [first, second] = node.children;
    switch (node.kind) {
      case 'block':
        return this.block(node);
      case 'unsafe_block':
        return first && this.block(first);
      case 'if_expression':
        return this.conditional(node, testOf(node), node.get('consequence'), () =>
          this.terminated(node.get('alternative')?.children[0]),
        );
      case 'match_expression':
        return node === this.asIfLet ? this.matchAsIfLet(node) : this.match(node);
      case 'loop_expression':
      case 'while_expression':
      case 'for_expression':
        return this.loop(node);
      case 'return_expression':
      case 'break_expression':
      case 'continue_expression':
        return this.jump(node);
      case 'closure_expression':
      case 'async_block':
        this.body(bodyOfClosure(node), node.get('parameters'));
        return this.values.capture(node);
      case 'macro_invocation':
        return this.macro(node);
      case 'try_expression':
      case 'await_expression':
        this.expression(first);
        return this.values.unwrap(node, first);
      case 'assignment_expression':
      case 'compound_assignment_expr':
        if (!startsOnTheRight(this.ownership.body, node)) break;
        this.expression(second);
        return this.expression(first);
      case 'binary_expression':
        if (!isLazyOperator(node)) break;
        this.terminated(first);
        return this.maybe(() => this.terminated(second));
      case 'call_expression':
        this.expression(asMethodCall(node)?.receiver ?? first);
        return second?.children.forEach((argument) => this.expression(argument));
      case 'struct_expression':
        return node.get('body')?.children.forEach((field) => this.expression(field.children.at(-1)));
      case 'field_expression':
      case 'type_cast_expression':
        return this.expression(first);
      case 'scoped_identifier':
      case 'generic_function':
      case 'const_block':
        return;
    }
    for (const child of node.children) if (this.ownership.body.types.has(child)) this.expression(child);
  }

  private maybe(run: () => void): void {
    const skipped = this.copyOfState();
    run();
    this.scopes.state = joined(this.scopes.state, skipped);
  }

  private copyOfState(): State {
    return this.scopes.state && new Map(this.scopes.state);
  }

  private block(block: SyntaxNode): void {
    const { scopes } = this;
    const tail = tailOf(block);
    const statements = tail ? block.children.slice(0, -1) : block.children;
    if (isBraceless(block)) {
      statements.forEach((statement) => this.statement(statement));
      return this.expression(tail);
    }
    scopes.within('label', block, () =>
      scopes.within('variables', block, () => {
        statements.forEach((statement) => this.statement(statement));
        if (tail) scopes.within('tail', block, () => this.expression(tail));
      }),
    );
  }

  private statement(node: SyntaxNode): void {
    const { scopes, values } = this;
    if (isItem(node) || !scopes.state) return;
    // Where `cfg` leaves a statement out, the code after it runs even if it returns.
    const skipped = node.source.tokens.words[node.first - 1] === ']' ? this.copyOfState() : undefined;
    if (node.kind === 'let_declaration') {
      const [pattern, value, alternative] = node.getEach('pattern', 'value', 'alternative');
      let failed: State;
      scopes.within('temporaries', node, () => {
        this.expression(value);
        failed = alternative && this.copyOfState();
        values.match(value, pattern);
      });
      const matched = scopes.state;
      scopes.state = failed;
      this.terminated(alternative);
      scopes.state = matched;
      values.declare(pattern, value);
    } else {
      const expression = node.kind === 'expression_statement' ? node.children[0] : node;
      scopes.within('temporaries', node, () => this.expression(expression));
    }
    scopes.state ??= skipped;
  }

  /** An `if`, or one round of a `while`. */
  private conditional(
    node: SyntaxNode,
    { condition, pattern, value }: Test,
    consequence: SyntaxNode | undefined,
    otherwise: () => void,
  ): void {
    if (condition?.kind === 'let_chain') return this.chain(condition.children, consequence, otherwise);
    const { scopes, values } = this;
    let failed: State;
    let scrutinee: DropScope;
    const taken = (): void =>
      scopes.within('scrutinee', node, (scope) => {
        if (value) this.expression(value);
        else this.terminated(condition);
        [failed, scrutinee] = [this.copyOfState(), scope];
        scopes.within('variables', node, () => {
          values.match(value, pattern);
          values.bind(pattern);
          this.terminated(consequence);
        });
      });
    const notTaken = (): void => {
      scopes.state = failed;
      values.mismatch(value, pattern);
      scopes.enterElse(scrutinee);
      otherwise();
    };
    scopes.alternatives([taken, notTaken]);
  }

  /** A let chain, or an `if let` guard. No edition lets its temporaries and bindings outlive it. */
  private chain(links: readonly SyntaxNode[], consequence: SyntaxNode | undefined, otherwise: () => void): void {
    const { scopes, values } = this;
    let failed: State;
    const follow = (index: number, outermost?: DropScope): void => {
      const link = links[index];
      if (!link) return this.terminated(consequence);
      const [pattern, value] = link.kind === 'let_condition' ? link.getEach('pattern', 'value') : [];
      scopes.within('temporaries', link, (scope) => {
        if (value) this.expression(value);
        else this.terminated(link);
        const passed = this.copyOfState();
        values.mismatch(value, pattern);
        scopes.branchTo(outermost ?? scope);
        [failed, scopes.state] = [joined(failed, scopes.state), passed];
        scopes.within('variables', link, () => {
          values.match(value, pattern);
          values.bind(pattern);
          follow(index + 1, outermost ?? scope);
        });
      });
    };
    const notTaken = (): void => {
      scopes.state = failed;
      otherwise();
    };
    scopes.alternatives([() => follow(0), notTaken]);
  }

  private matchAsIfLet(node: SyntaxNode): void {
    const [taken, otherwise] = node.get('body')!.children;
    const test = { pattern: taken.get('pattern')!.children[0], value: node.get('value') };
    this.conditional(node, test, taken.get('value'), () => this.terminated(otherwise.get('value')));
  }

  private match(node: SyntaxNode): void {
    const { scopes, values } = this;
    const value = node.get('value');
    this.expression(value);
    let untried = scopes.state;
    const arms = node.get('body')?.children.filter(({ kind }) => kind === 'match_arm') ?? [];
    const tryArm = (arm: SyntaxNode): void => {
      const [pattern, guard] = arm.get('pattern')?.children ?? [];
      scopes.state = untried;
      const entered = this.copyOfState();
      if (!guard) values.mismatch(value, pattern);
      [untried, scopes.state] = [scopes.state, entered];
      scopes.within('variables', arm, () => {
        values.match(value, pattern);
        values.bind(pattern);
        if (guard?.kind === 'let_chain' || guard?.kind === 'let_condition') {
          const links = guard.kind === 'let_chain' ? guard.children : [guard];
          return this.chain(links, arm.get('value'), () => (scopes.state = undefined));
        }
        this.terminated(guard);
        this.terminated(arm.get('value'));
      });
    };
    scopes.alternatives(arms.map((arm) => () => tryArm(arm)));
  }

  private loop(node: SyntaxNode): void {
    const { scopes, values } = this;
    const [pattern, iterated, body] = node.getEach('pattern', 'value', 'body');
    const round = (loop: DropScope): void => {
      if (node.kind === 'while_expression') {
        // To the compiler this is a block that ends in an `if`.
        const check = (): void => this.conditional(node, testOf(node), body, () => this.leave(loop, true));
        scopes.within('temporaries', node, () => scopes.within('tail', node, check));
      } else {
        if (iterated) loop.breaks = this.copyOfState();
        scopes.within('variables', node, () => {
          if (pattern) values.nextItem(pattern);
          values.bind(pattern);
          this.terminated(body);
        });
      }
      // What a round assigns is there when a later one leaves.
      if (loop.breaks && node.kind !== 'loop_expression') loop.breaks = joined(loop.breaks, scopes.state);
      scopes.state = undefined;
    };
    scopes.within('temporaries', node, () => {
      this.expression(iterated);
      if (iterated && scopes.isAnyOverdue) scopes.happen({ node });
      if (iterated) values.iterate(iterated);
      scopes.within('loop', node, round);
    });
  }

  private jump(node: SyntaxNode): void {
    const label = node.childOfKind('label')?.word;
    this.expression(node.children.find(({ kind }) => kind !== 'label'));
    const target = this.scopes.find(({ kind, node: around }) => {
      if (node.kind === 'return_expression') return kind === 'body';
      return label ? (kind === 'loop' || kind === 'label') && around.word === label : kind === 'loop';
    });
    if (target) this.leave(target, node.kind === 'break_expression');
  }

  private leave(target: DropScope, goesOnAfterIt: boolean): void {
    const { scopes } = this;
    scopes.branchTo(target);
    if (goesOnAfterIt) target.breaks = joined(target.breaks, scopes.state);
    scopes.state = undefined;
  }

  private macro(call: SyntaxNode): void {
    const { scopes, values } = this;
    const content = this.ownership.semantics.contentOf(call);
    if (content.kind === 'unseen') return values.passToUnseen(call);
    if (content.kind !== 'std') {
      const before = scopes.state;
      const tryRoot = (root: SyntaxNode): void => {
        scopes.state = before && new Map(before);
        if (root.kind === 'block') this.block(root);
      };
      return scopes.alternatives(content.roots.map((root) => () => tryRoot(root)));
    }
    const { name, macro, args } = content;
    const operands = macro.takes === 'matches' ? args.slice(0, 1) : args;
    const open = keepsTemporariesOf(content).length;
    for (const operand of operands.slice(0, open)) this.expression(operand);
    scopes.within('temporaries', call, () => operands.slice(open).forEach((operand) => this.expression(operand)));
    if (name === 'try' && args[0]) values.unwrap(call, args[0]);
  }
}

function follow(ownership: Ownership, node: SyntaxNode, asIfLet?: SyntaxNode): DropScopes {
  const owner = ownership.semantics.ownerOf(node);
  const flow = new Flow(ownership, asIfLet);
  flow.body(isItem(owner) ? (owner.get('body') ?? owner.get('value')) : owner, owner.get('parameters'));
  return flow.scopes;
}

/** Where edition 2024 drops temporaries earlier, in the function that holds the node. */
export function earlyDropsAround(ownership: Ownership, node: SyntaxNode): DropScopes {
  return (ownership.earlyDrops ??= follow(ownership, node));
}

/** What an `if let` of edition 2024 would drop earlier than this `match` with two arms does. */
export function earlyDropsAsIfLet(ownership: Ownership, match: SyntaxNode): EarlyDrop[] {
  return follow(ownership, match, match).inScrutinees.get(match) ?? [];
}
