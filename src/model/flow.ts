/**
 * The nodes through which tokens flow by BPMN's rules: a token is in one scope, leaves by every flow whose
 * condition holds, and ends where there is none. A scope ends with its last token.
 */
import type { Declaration, Template, Transfer } from './data';
import type { Node, Script, TaskDefinition } from './definition';
import type { Result, Trigger } from './events';
import type { JsonObject } from './json';

/** The inside of a process or a sub-process. Its nodes name it as their `parent`. */
export interface Scope {
  variables: Declaration[];
  /** What its variables hold unless they are given a value, as the JSON of values. */
  initial?: JsonObject;
  /** The nodes that get a token when it begins. */
  starts: string[];
  /** By the node that its token came from, the nodes that get a token in place of the `starts`. */
  entrances?: Record<string, string[]>;
  /** The start events of its event sub-processes. */
  handlers: string[];
  /** The nodes that get a token at each signal of their name. */
  adHoc?: string[];
  /** Tested whenever one of its tokens ends. */
  completion?: Script;
  /** It does not end just because it has no token. */
  staysOpen?: boolean;
  /** Once its completion holds, the tokens that are left may finish. */
  letsFinish?: boolean;
}

export type Loop =
  | {
      kind: 'each';
      sequential: boolean;
      /** The on-entry and on-exit scripts run around the whole loop, not around each iteration. */
      scriptsOnce?: boolean;
      /** Gives a collection, or else a count. */
      items: Transfer;
      item?: Declaration;
      /** The variable of an iteration that is collected, and the one that gets the collection. */
      output?: Declaration;
      outputs?: string;
      completion?: Script;
    }
  | { kind: 'while'; condition?: Script; testsFirst: boolean; most?: number };

/** What a file says of a web service, beside the parameters of the work item that calls it. */
export interface WebService {
  imports: { location: string; namespace?: string }[];
  /** The errors of its operation: for each, the code, and then the other names that it goes by. */
  errors: string[][];
}

/** Of a service task's `implementation`, whose default in the standard is that. */
export function isWebService(implementation = '##WebService'): boolean {
  return /^(##)?WebService$/i.test(implementation.trim());
}

/** What any of these nodes may have. */
export interface FlowFeatures {
  inputs?: Transfer[];
  outputs?: Transfer[];
  onEntry?: Script[];
  onExit?: Script[];
  loop?: Loop;
  /** The ids of its boundary events. */
  boundaries?: string[];
  /** The id of the activity that undoes it. */
  compensation?: string;
}

export type FlowDetails = FlowFeatures &
  (
    | {
        /** A start event or a boundary event: a token begins here, once the event has happened. */
        kind: 'origin';
        triggers: Trigger[];
        interrupts: boolean;
        /** An error that it catches ends the token that raised it, and nothing around that. */
        endsOnlyThrower?: boolean;
      }
    | {
        kind: 'catch';
        triggers: Trigger[];
        /** Its conditions are tested as the token enters, in their order, and not only once the instance rests. */
        testsOnEntry?: boolean;
        /** It leaves by one flow: the one that a signal's data names or, with no on-exit scripts, a condition's. */
        chooses?: boolean;
      }
    /** With `afterwards`, the token leaves before the results are brought about. */
    | { kind: 'throw'; results: Result[]; afterwards?: boolean }
    | { kind: 'script'; script?: Script }
    /** Its inputs are facts while the group's rules fire. */
    | { kind: 'rules'; group: Template }
    | {
        kind: 'work';
        /** Its name is the work item's. */
        task: TaskDefinition;
        /** Inputs that are not text, as the JSON of values. The node's `inputs` come over them. */
        constants?: JsonObject;
        /** For people, and not for a handler. */
        isHuman?: boolean;
        /** Each result becomes a variable of its name. */
        keepsResults?: boolean;
        /** The message that completes it. */
        triggers?: Trigger[];
        /** The inputs that are declared, and that nothing is mapped to. */
        unmapped?: string[];
        webService?: WebService;
      }
    | { kind: 'sub-process'; scope: Scope; isHandler?: boolean }
    | {
        kind: 'call-activity';
        process: Template;
        waits: boolean;
        independent: boolean;
        abortsCaller: boolean;
      }
    | {
        kind: 'gateway';
        /**
         * Which tokens it waits for: none, one from each node before it, all that can still reach it, or one from each
         * of a `quorum` of those nodes. With `first`, one passes, and the others end here until each node has sent one.
         */
        joins: 'none' | 'all' | 'possible' | 'quorum' | 'first';
        quorum?: Template;
        /** Which flows it takes: all whose condition holds, the first of those, or the one whose event comes first. */
        splits: 'all' | 'first' | 'event';
      }
    /** Something that this release reads, and cannot run. A token that gets here stops at an incident. */
    | { kind: 'unsupported'; reason: string }
  );

export type FlowNode = Extract<Node, { kind: FlowDetails['kind'] }>;

const FLOW_KINDS = new Set<string>([
  'origin',
  'catch',
  'throw',
  'script',
  'rules',
  'work',
  'sub-process',
  'call-activity',
  'gateway',
  'unsupported',
] satisfies FlowDetails['kind'][]);

export function isFlowNode(node: Node | undefined): node is FlowNode {
  return node !== undefined && FLOW_KINDS.has(node.kind);
}

type KeyOfAny<T> = T extends unknown ? keyof T : never;

const BLANK: Record<KeyOfAny<FlowNode>, undefined> = {
  kind: undefined,
  id: undefined,
  name: undefined,
  outgoing: undefined,
  async: undefined,
  module: undefined,
  loop: undefined,
  boundaries: undefined,
  onEntry: undefined,
  onExit: undefined,
  compensation: undefined,
  inputs: undefined,
  outputs: undefined,
  script: undefined,
  group: undefined,
  triggers: undefined,
  results: undefined,
  joins: undefined,
  quorum: undefined,
  splits: undefined,
  task: undefined,
  constants: undefined,
  isHuman: undefined,
  keepsResults: undefined,
  unmapped: undefined,
  webService: undefined,
  scope: undefined,
  isHandler: undefined,
  interrupts: undefined,
  endsOnlyThrower: undefined,
  testsOnEntry: undefined,
  chooses: undefined,
  afterwards: undefined,
  process: undefined,
  waits: undefined,
  independent: undefined,
  abortsCaller: undefined,
  reason: undefined,
  at: undefined,
  parent: undefined,
  description: undefined,
  listeners: undefined,
  exceptionHandlers: undefined,
};

/** A copy that has every field of every kind. V8 reads objects of one shape much faster than objects of many. */
export function withOneShape(node: FlowNode): FlowNode {
  return { ...BLANK, ...node };
}
