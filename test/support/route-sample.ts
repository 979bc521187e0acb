import type { Permission } from '../../src/access/permissions';
import type { Config } from 'tokenway/worker';
import type { Installation } from './installation';

/** A request that succeeds. The rightful caller is called `rightful`, and is in the group `clerks`. */
export interface Request {
  params?: Record<string, string | number>;
  query?: Record<string, string>;
  body?: unknown;
  /** If it is not the one that the OpenAPI document gives. */
  status?: number;
}

/** What a route needs is said again here, so that a slip in its table is caught. With `sign-in`, a stranger gets 200 too. */
export type Sample = [
  needs: Permission | 'sign-in' | 'nothing',
  make?: (site: Installation) => Request | Promise<Request>,
];

/** What each file in `test/integration/route-samples` exports. */
export interface Samples {
  /** For the worker and the gateway. */
  config?: Config;
  prepare?(site: Installation): Promise<unknown>;
  /** By the routes' names. */
  samples: Record<string, Sample>;
}
