import type { Config } from 'tokenway/worker';
import { dueDateHandlers } from './definitions/due-dates/handlers';
import { bookingWorkItems } from './definitions/booking/work-items';
import { purchaseMappers, purchaseWorkItems } from './definitions/purchase/work-items';

export default {
  // Each of your Java classes gets a function here, under its full name: docs/handlers.md.
  handlers: { ...dueDateHandlers },
  // And each of BPMN's work items one here. One that has none stays open, like a task.
  workItems: { ...bookingWorkItems, ...purchaseWorkItems },
  soap: purchaseMappers,
} satisfies Config;
