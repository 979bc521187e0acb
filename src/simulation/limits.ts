/** The limits of paths and simulations. docs/simulation.md states them for users. */

export const USUAL_PATHS = 1_000;
export const MAX_PATHS = 10_000;
/** The search for paths enters this many nodes in all, over the ways that it tries. */
export const MAX_SEARCH = 2_000_000;

export const MAX_INSTANCES = 1_000_000;
/** Arrivals stop when so many instances are under way, since each is held in memory. */
export const MAX_UNDER_WAY = 100_000;
export const MAX_REPEATS = 1_000;
/** An instance is given up after this many tasks and timers, or with this many tasks open. Both grow with its repeats. */
export const MAX_STEPS = 2_000;
export const MAX_OPEN_TASKS = 200;
/** Arrivals stop when so many have been given up. */
export const MAX_GIVEN_UP = 20;
export const MAX_YEARS = 1_000;

/** What a gateway allows one request, and how many it takes. */
export const SERVED = { instances: 100_000, seconds: 60, megabytes: 512, threads: 2, waiting: 16 };
