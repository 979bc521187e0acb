/**
 * One condition in one session. What is dropped goes at once, since that needs no test. What is new waits until
 * a rule that has the node is about to fire, so that changes which undo each other cost nothing.
 */
import { LimitError } from '../../script/errors';
import type { Scope } from '../../script/scope';
import { failureIn, type Where } from '../errors';
import type { AlphaMemory } from './alpha-memory';
import type { Entry } from './entry';
import { Pile } from './pile';
import type { RuleRuntime } from './runtime';
import type { Alpha, Step } from './steps';
import { factsOf, newTuple, type Tuple } from './tuple';

/** What the nodes of a session have in common. */
export interface Surroundings {
  readonly scope: Scope;
  readonly runtime: RuleRuntime;
  readonly mostTuples: number;
  tuples: number;
  queryDepth: number;
  memoryOf(alpha: Alpha): AlphaMemory;
  /** A node that does not listen is for one look, by a query. */
  nodeFor(step: Step, listens: boolean): Node;
}

export abstract class Node {
  readonly next: Node[] = [];
  /** The rules that have it, or the group that it is inside. */
  readonly owners: { wake(): void }[] = [];
  isStale = false;

  protected readonly arrivals = new Pile<Tuple>();
  /** Of the tuples that have come in. */
  protected living = 0;

  constructor(
    protected readonly around: Surroundings,
    private readonly where: Where,
  ) {}

  /** Makes the tuple that a chain of nodes begins with. */
  begin(entry?: Entry): Tuple {
    const root = newTuple(undefined, entry, this);
    this.receive(root);
    return root;
  }

  receive(tuple: Tuple): void {
    this.arrivals.add(tuple, ++this.living);
    this.isStale = true;
    const { around } = this;
    around.runtime.work += 1;
    if (++around.tuples > around.mostTuples)
      throw new LimitError(
        `The session has more than ${around.mostTuples.toLocaleString('en-US')} partial matches. Join the patterns by a constraint.`,
      );
  }

  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- it is for the nodes that override this
  lose(_tuple: Tuple): void {
    this.around.tuples -= 1;
    if (--this.living === 0) this.forget();
  }

  /** The fact that decided a tuple's `not` or `exists` has gone. */
  doubt(tuple: Tuple): void {
    tuple.memo = undefined;
  }

  wake(): void {
    if (this.isStale) return;
    this.isStale = true;
    for (const owner of this.owners) owner.wake();
  }

  /** Brings what it gives up to date with what it has been given. After a failure, the network must be rebuilt. */
  evaluate(): void {
    if (!this.isStale) return;
    try {
      this.catchUp();
      this.isStale = false;
    } catch (error) {
      const { tuple, self, session } = this.around.runtime;
      const facts = [...factsOf(tuple), ...[session.memory.factOf(self) ?? []].flat()];
      throw failureIn('A condition', this.where, [...new Set(facts.map(({ id }) => id))], error);
    }
  }

  protected abstract catchUp(): void;

  /** No tuple is left, so the dead can go at no cost. */
  protected forget(): void {
    this.arrivals.take();
  }

  protected emit(left: Tuple, entry: Entry): void {
    for (const node of this.next) node.receive(newTuple(left, entry, node));
  }
}

/** Makes a node for each step, each feeding the next, with `last` at the end. */
export function chainOf(steps: readonly Step[], last: Node, around: Surroundings, listens: boolean): Node[] {
  const chain = [...steps.map((step) => around.nodeFor(step, listens)), last];
  chain.forEach((node, index) => chain[index - 1]?.next.push(node));
  return chain;
}
