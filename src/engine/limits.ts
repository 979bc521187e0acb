/** The engine's limits. docs/limits.md states them for users. */

/** Nodes that an instance may enter without once waiting for a person, a command or the clock. */
export const MAX_EFFORT = 1_000_000;
/** A handler, a mail or a called process counts as this many nodes. */
export const REQUEST_EFFORT = 100;
/** This much of a script's fuel counts as one node, and as one unit of a step's budget. */
export const FUEL_PER_EFFORT = 20;

/** An event for listeners costs this much of a step's budget, which bounds how many one step can pile up. */
export const EVENT_EFFORT = 50;
/** Of a variable's value in an event, in characters of JSON. */
export const MAX_ANNOUNCED_VALUE = 20_000;

/** How deep a script may move tokens into other scripts that do the same, before it has to finish first. */
export const MAX_NESTED_SCRIPTS = 32;
export const MAX_CALL_DEPTH = 30;
/** Of tokens, of open tasks, of timers and of subscriptions, each. */
export const MAX_AT_ONCE = 5_000;
/** A parallel multi-instance activity begins the others as these finish, which keeps the state small. */
export const MAX_ITERATIONS_AT_ONCE = 1_000;
/** The collection of a multi-instance task is an input of each work item only up to this many items. */
export const MAX_SHOWN_COLLECTION = 100;
/** Messages that have come before the instance waits for them. */
export const MAX_KEPT_MESSAGES = 100;
export const KEPT_SECONDS = 24 * 60 * 60;
export const MAX_COMMENTS = 100;
export const MAX_COMMENT_LENGTH = 4_000;
/** Roughly, in characters of JSON. */
export const MAX_VARIABLE_SIZE = 500_000;
/** Variables are held to that size again when scripts have done about this much. */
export const WEIGHING_EFFORT = 400;
/** Of each module's state in an instance, in characters of JSON. */
export const MAX_MODULE_STATE = 100_000;
/** Characters that one step may print. A runaway script would otherwise flood the log. */
export const MAX_OUTPUT = 1_000_000;

/** Firings in a row. A rule task has jBPM's lower limit, unless its input `FireRuleLimit` gives another. */
export const MAX_FIRINGS = 100_000;
export const MAX_FIRINGS_OF_TASK = 10_000;
export const MAX_PARTIAL_MATCHES = 500_000;
/** Tests between two firings, where a step cannot stop. They take about a second. */
export const MAX_WORK_PER_FIRING = 10_000_000;

/** Of a value or a text in the audit trail, in characters. */
export const MAX_TRAIL_TEXT = 1_000;
export const MAX_TRAIL_NAMES = 50;
/** This many characters in the trail cost one unit of a step's budget. */
export const TRAIL_SIZE_PER_EFFORT = 16;
/** This far past a step's budget, objects are no longer copied into the trail. */
export const TRAIL_OVERDRAFT = 50_000;
/** In characters, each of which can take three bytes of Temporal's 2 MiB. */
export const MAX_TRAIL_ANSWER = 600_000;
/** In bytes of memory. Past it, a run's entries are kept without their values. */
export const MAX_TRAIL_SIZE = 64_000_000;

export const REMEMBERED_COMMANDS = 200;
export const REMEMBERED_REFUSALS = 10;

export function figure(limit: number): string {
  return limit.toLocaleString('en-US');
}
