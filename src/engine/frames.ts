/** The units of pending work. A step can stop between any two, and they are stored with the state. */
import type {
  Action,
  Delegate,
  Element,
  Flow,
  Node,
  NodeOf,
  Script,
  TaskDefinition,
} from '../model/definition';
import type { Hook } from '../model/modules';
import type { Variables } from '../model/values';
import type { When } from './commands/shapes';
import type { Deadline } from './deadlines';
import type { Fault, JavaException } from './faults';
import type { FlowDetails } from './flow/frames';
import type { Change, HandlerRole } from './handler-protocol';
import type { Answer } from './messages';
import type { AdvisingDetails } from './rules/advising';
import type { FactDetails } from './rules/facts';
import type { FiringDetails } from './rules/firing';
import type { Handover } from './rules/sharing';
import type { Run } from './run';
import type { Call, SwimlaneState, Task, Timer, Token } from './state';

/** Why an action runs: what jBPM keeps in its ExecutionContext. */
export interface Context {
  event?: string;
  /** Where the event was fired. */
  source?: Element;
  flow?: Flow;
  from?: Node;
  task?: Task;
  timer?: Timer;
  /** The swimlane that is being assigned, in place of the task. */
  swimlane?: SwimlaneState;
  handling?: Handling;
  /** The node whose own behaviour this is. */
  behaviourOf?: Node;
}

/** An exception that a handler's actions are dealing with. */
export interface Handling {
  entity: 'handling';
  exception: JavaException;
  /** One of the actions failed and an outer handler took over, so the rest do not run. */
  abandoned: boolean;
}

interface Located {
  node: Node;
}

interface Acting {
  /** The element whose exception handlers, and those around it, see a failure. */
  owner?: Element;
  context: Context;
  /** Kept from the first try, so that a retry has the same idempotency key. */
  request?: number;
}

/** A frame with a `visit` is void once its token has moved. */
interface Details extends FlowDetails, FactDetails, AdvisingDetails {
  signal: { flow?: Flow; call?: Call; visit?: number };
  leave: Located & { flow?: Flow; call?: Call; visit?: number };
  depart: Located & { flow: Flow };
  take: Located & { flow: Flow; unguarded?: boolean };
  enter: Located & { flow?: Flow; from?: Node };
  execute: Located & { now?: boolean };
  begin: Located & { transition?: string; leaves: boolean };
  proceed: { variables: Variables };
  takeOver: { handover: Handover; values: Variables; variables: Variables };
  fireRules: FiringDetails;
  fireBelow: object;
  leaveRules: { node: NodeOf<'rules'>; facts: [input: string, fact: number][]; inserted: number[] };
  startProcess: { process: string; origin?: string; child: string; variables: Variables; call?: Call };
  /** The JSON is kept as text, since a snapshot could take a user's keys in it for its own. */
  import: { json: string };
  adoptCall: { node: NodeOf<'call' | 'call-activity'>; json: string; call?: Call };
  cancel: { closesTasks: boolean };
  act: Acting & { action: Action };
  invoke: Acting & { handler: Delegate; role: HandlerRole; actionName?: string; visit: number };
  change: { change: Change; context: Context; task?: Task; timer?: Timer };
  callHook: { module: string; hook: Hook; nodeId?: string; task?: Task; request?: number };
  runModuleNode: Located & { request?: number };
  fail: { frame?: Frame; fault: Fault };
  createTask: { definition: TaskDefinition };
  dateTask: { task: Task };
  announceTask: { task: Task };
  assignTask: { task: Task };
  assign: { part: 'actor' | 'pool'; expression: Script; context: Context };
  adoptSwimlane: { task: Task; swimlane: SwimlaneState };
  awaitTasks: { node: NodeOf<'tasks'> };
  reassignTask: { task: Task; actor: string | null };
  startTask: { task: Task };
  passDeadline: { task: Task; timer: Timer; deadline: Deadline };
  remind: { task: Task; deadline: Deadline; request?: number };
  failTask: { task: Task; fault: Fault; isRaised?: boolean };
  endTask: { task: Task; flow?: Flow; results?: Variables };
  releaseTask: { task: Task; flow?: Flow };
  reschedule: { due: When; task?: Task; timer?: Timer };
  scheduleTimer: { timer: Timer };
  fireTimer: { timer: Timer };
  expireTimer: { timer: Timer };
  startCall: { node: NodeOf<'call'>; call?: Call };
  proceedCall: { call: Call };
  collectCall: { call: Call };
  returnCall: { call: Call };
}

export type Op = keyof Details;
/** `answers` are those to the foreign snippets that the frame has needed so far. */
export type FrameOf<K extends Op> = { op: K; token: Token; answers?: Answer[] } & Details[K];
export type Frame = { [K in Op]: FrameOf<K> }[Op];

export interface Operation<K extends Op> {
  /** Its frames are void once their token has ended. */
  needsToken?: boolean;
  perform(frame: FrameOf<K>, run: Run): void;
  /** Goes on with the answer to the request that `perform` made. */
  resume?(frame: FrameOf<K>, answer: Answer, run: Run): void;
  /** Offers the frame's fault to the process. True if that has taken it. */
  recover?(frame: FrameOf<K>, fault: Fault, run: Run): boolean;
  /** What happens instead when an operator skips the frame. By default, nothing. */
  skip?(frame: FrameOf<K>, run: Run): void;
}

export type Operations<K extends Op> = { [Each in K]: Operation<Each> };
