/** A user task that is not started or not completed in time has somebody told, or goes to others. */
import { mailBodyOf, type Piece } from '../model/html';
import { isJsonObject, own, type Json, type JsonObject } from '../model/json';
import { plainVariables, withoutTags } from '../model/plain';
import { DEADLINE_PARAMETERS, parseDeadlines, timesIn } from '../time/deadlines';
import { TimeError } from '../time/duration';
import { afterFiring, planTimer } from '../time/timer-plan';
import { dropIncidents } from './agenda';
import { handOver, poolOf } from './assignment';
import { FaultError } from './faults';
import type { Operations } from './frames';
import type { Insertion } from './handler-protocol';
import type { Mail } from './messages';
import { requestKey, taskId } from './names';
import type { Run } from './run';
import { nextId, remove, type InstanceState, type Task } from './state';
import { isOpen, titleOf } from './tasks';
import { checkRoom } from './tokens';
import { note, noteTimer } from './trail';

export interface Deadline {
  /** Otherwise it is for the task's completion. */
  isForStart: boolean;
  /** The new pool, if it reassigns. */
  pool?: string[];
  notice?: Pick<Mail, 'to' | 'from' | 'replyTo'> & { subject: Piece[]; body: Piece[] };
}

/** Stands for a value while the text around it is read, so that no value is taken for syntax. */
const MARK = '\uFFFC';

export function scheduleDeadlines(run: Run, task: Task, insertions: readonly Insertion[]): void {
  for (const name of DEADLINE_PARAMETERS) {
    const text = task.inputs?.get(name);
    try {
      if (typeof text === 'string')
        schedule(
          run,
          task,
          name,
          text,
          insertions.filter(([each]) => each === name),
        );
    } catch (error) {
      if (!(error instanceof TimeError)) throw error;
      // As in jBPM, the task itself is still there to be done.
      run.print(`${name} of the task ${taskId(run.state.id, task.id)} is ignored: ${error.message}\n`, 'err');
    }
  }
}

function schedule(run: Run, task: Task, name: string, text: string, insertions: readonly Insertion[]): void {
  const { state } = run;
  const values = insertions.map(([, start, end]) => text.slice(start, end));
  const isWritten = values.length === 1 && values[0]?.trim() === text.trim();
  const marked = (isWritten ? [] : insertions).reduceRight(
    (rest, [, start, end], index) => `${rest.slice(0, start)}${MARK}${index}${MARK}${rest.slice(end)}`,
    text,
  );
  /** A field that is one value and nothing else counts as written, as a template that the process has fetched. */
  const pieces = (field = ''): Piece[] => {
    const parts = field.trim().split(MARK);
    const isWhole = parts.length === 3 && parts[0] === '' && parts[2] === '';
    return parts.map((part, index) =>
      index % 2 === 0
        ? { text: part, isValue: false }
        : { text: values[Number(part)] ?? '', isValue: !isWhole },
    );
  };
  const plain = (field?: string): string =>
    pieces(field)
      .map((piece) => piece.text)
      .join('');
  // A variable that is a list is put in as `[ann, bob]`.
  const names = (...fields: (string | undefined)[]): string[] =>
    fields
      .flatMap((field) => plain(field).split(/[,[\]]/))
      .map((each) => each.trim())
      .filter(Boolean);

  for (const { fields, times } of parseDeadlines(marked)) {
    const pool = names(fields.users, fields.groups);
    const to = { actors: names(fields.tousers, fields.togroups), addresses: names(fields.toemails) };
    const deadline: Deadline = {
      isForStart: name.startsWith('NotStarted'),
      pool: pool.length > 0 ? pool : undefined,
      notice:
        to.actors.length + to.addresses.length === 0
          ? undefined
          : {
              to,
              from: plain(fields.from) || undefined,
              replyTo: plain(fields.replyto) || undefined,
              subject: pieces(fields.subject),
              body: pieces(fields.body),
            },
    };
    for (const [kind, time] of timesIn(plain(times))) {
      const cycle = planTimer(kind, time, run.now, run.settings);
      if (!cycle) continue;
      checkRoom(state.timers.length + 1, 'timers');
      // It is the root's, since a task that its token does not wait for keeps its deadlines.
      const timer = {
        id: nextId(state, 'timer'),
        definition: { name },
        token: state.root,
        due: cycle.due,
        setAt: run.now,
      };
      const set = { entity: 'timer', ...timer, firing: false, task, cycle, deadline } as const;
      state.timers.push(set);
      noteTimer(run, 'timer-set', set);
    }
  }
}

function isMet({ tasks }: InstanceState, task: Task, { isForStart }: Deadline): boolean {
  return !isOpen(task) || (isForStart && task.startedAt !== undefined) || !tasks.includes(task);
}

export function dropMetDeadlines(state: InstanceState): void {
  if (state.timers.some(({ deadline }) => deadline))
    state.timers = state.timers.filter(
      ({ task, deadline }) => !(task && deadline && isMet(state, task, deadline)),
    );
  dropIncidents(state, (frame) => frame.op === 'remind' && isMet(state, frame.task, frame.deadline));
}

/** What `${ }` can name. It is read when the mail is sent, where `#{ }` was when the task was made. */
function taskVariables({ state }: Run, task: Task): JsonObject {
  const id = taskId(state.id, task.id);
  return {
    taskId: id,
    workItemId: id,
    taskName: titleOf(task),
    processInstanceId: state.id,
    processSessionId: state.id,
    owners: (task.actor === null ? poolOf(task) : [task.actor]).map((owner) => ({ id: owner })),
    doc: plainVariables(task.inputs ?? task.variables),
  };
}

function lookUp(variables: JsonObject, path: string): Json | undefined {
  const steps = path.match(/(?<=['"])[^'"\]]+(?=['"])|[\p{L}\p{N}_$]+/gu) ?? [];
  return steps.reduce<Json | undefined>(
    (value, step) =>
      Array.isArray(value) ? value[Number(step)] : isJsonObject(value) ? own(value, step) : undefined,
    steps.length > 0 ? variables : undefined,
  );
}

function textOf(value: Json): string {
  if (Array.isArray(value)) return value.map(textOf).join(', ');
  return isJsonObject(value)
    ? typeof value.id === 'string'
      ? value.id
      : JSON.stringify(value)
    : String(value ?? '');
}

/** What names nothing stays as it is written. */
function filled(pieces: readonly Piece[], variables: JsonObject): Piece[] {
  return pieces.flatMap((piece) =>
    piece.isValue
      ? piece
      : piece.text.split(/(\$\{[^{}]*\})/).map((text, index) => {
          const value = index % 2 === 1 ? lookUp(variables, text.slice(2, -1)) : undefined;
          return value === undefined
            ? { text, isValue: false }
            : { text: textOf(withoutTags(value)), isValue: true };
        }),
  );
}

export const deadlineOperations: Operations<'passDeadline' | 'remind'> = {
  passDeadline: {
    perform({ token, task, timer, deadline }, run) {
      const { state } = run;
      if (!state.timers.includes(timer) || isMet(state, task, deadline)) return;
      const cycle = timer.cycle && afterFiring(timer.cycle, run.now, run.settings);
      if (cycle) Object.assign(timer, { cycle, due: cycle.due, setAt: run.now, firing: false });
      else remove(state.timers, timer);
      if (deadline.notice) run.push({ op: 'remind', token, task, deadline });
      if (!deadline.pool) return;
      note(run, {
        kind: 'task',
        action: 'escalate',
        task: taskId(state.id, task.id),
        to: deadline.pool.join(', '),
      });
      handOver(run, task, null, deadline.pool);
    },
  },

  remind: {
    perform(frame, run) {
      const { task, deadline } = frame;
      if (!deadline.notice) return;
      const { subject: written, body, ...parties } = deadline.notice;
      const variables = taskVariables(run, task);
      const subject = filled(written, variables)
        .map(({ text }) => text)
        .join('');
      const request = (frame.request ??= nextId(run.state, 'request'));
      const nobody = { actors: [], addresses: [] };
      run.request(frame, `mail "${subject.slice(0, 80)}"`, {
        kind: 'mail',
        request,
        mail: {
          ...parties,
          key: requestKey(run, request),
          cc: nobody,
          bcc: nobody,
          subject,
          ...mailBodyOf(filled(body, variables)),
        },
      });
    },

    resume({ task }, { failure }) {
      if (failure) throw new FaultError({ ...failure, at: task.node?.at });
    },
  },
};
