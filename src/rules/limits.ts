/** The rule engine's limits. docs/limits.md states them for users. */

/** Firings in a row, unless the session is given another limit. */
export const MAX_FIRINGS = 1_000_000;
/** Matches of rules and of their first conditions that a session holds at once. Each takes about 150 bytes. */
export const MAX_PARTIAL_MATCHES = 5_000_000;
/** The ways in which one rule can match through its `or`. */
export const MAX_BRANCHES = 1_000;
export const MAX_QUERY_DEPTH = 500;
