/** The rule engine's limits. docs/limits.md states them for users. */

/** Firings in a row, unless the session is given another limit. */
export const MAX_FIRINGS = 1_000_000;
/** Matches of rules and of their first conditions that a session holds at once. Each takes about 150 bytes. */
export const MAX_PARTIAL_MATCHES = 5_000_000;
/** The ways in which one rule can match through its `or`. */
export const MAX_BRANCHES = 1_000;
export const MAX_QUERY_DEPTH = 500;
/** In one way through a rule or a query, and in one pattern. The network is gone through by recursion. */
export const MAX_CONDITIONS = 200;
export const MAX_CONSTRAINTS = 500;
/** In a rule set, with each `or` written out. A consequence counts as one too. */
export const MAX_PATTERNS = 50_000;
