/** The nodes of one session. They are a cache: after a failure they are thrown away, and made again from the facts. */
import type { Scope } from '../../script/scope';
import type { WorkingMemory } from '../memory/working-memory';
import type { AlphaMemory } from './alpha-memory';
import { FromNode, TestNode } from './filters';
import { AccumulateNode, QuantifierNode } from './groups';
import { JoinNode, WitnessNode } from './joins';
import type { Node, Surroundings } from './node';
import { QueryNode } from './queries';
import { runtimeOf, type RuleRuntime } from './runtime';
import type { Alpha, Step } from './steps';
import { drop, type Tuple } from './tuple';

export class Network implements Surroundings {
  readonly runtime: RuleRuntime;
  tuples = 0;
  queryDepth = 0;

  private readonly nodes = new Map<Step, Node>();
  private readonly roots: Tuple[] = [];

  constructor(
    readonly scope: Scope,
    private readonly memory: WorkingMemory,
    readonly mostTuples: number,
  ) {
    this.runtime = runtimeOf(scope);
  }

  memoryOf(alpha: Alpha): AlphaMemory {
    return this.memory.memoryOf(alpha);
  }

  nodeFor(step: Step, listens: boolean): Node {
    switch (step.kind) {
      case 'test':
        return new TestNode(step, this);
      case 'from':
        return new FromNode(step, this);
      case 'group':
        return new QuantifierNode(step, this, listens);
      case 'accumulate':
        return new AccumulateNode(step, this, listens);
      case 'query':
        return new QueryNode(step, this, listens);
      default:
        return step.kind === 'join'
          ? new JoinNode(step, this, listens)
          : new WitnessNode(step, this, listens);
    }
  }

  /** Leads the steps to a rule's own node, through those nodes that other rules have made already. */
  connect(steps: readonly Step[], last: Node, owner: { wake(): void }): Node[] {
    const chain: Node[] = [];
    const append = (node: Node): Node => {
      const before = chain.at(-1);
      if (before) before.next.push(node);
      else this.roots.push(node.begin());
      return node;
    };
    for (const step of steps) {
      const node = this.nodes.get(step) ?? append(this.nodeFor(step, true));
      this.nodes.set(step, node);
      node.owners.push(owner);
      chain.push(node);
    }
    append(last);
    return chain;
  }

  /** Drops every tuple and every node. The memories of the patterns stay. */
  dismantle(): void {
    for (const root of this.roots.splice(0)) drop(root);
    this.nodes.clear();
    this.tuples = 0;
    for (const { readers, followers } of this.memory.alphaMemories) readers.length = followers.length = 0;
  }
}
