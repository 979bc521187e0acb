import type { Config } from 'tokenway/worker';
import { dueDateHandlers } from './definitions/due-dates/handlers';

export default {
  // Each of your Java classes gets a function here, under its full name: docs/handlers.md.
  handlers: { ...dueDateHandlers },
} satisfies Config;
