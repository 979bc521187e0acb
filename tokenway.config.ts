import { documents, folderStore } from 'tokenway/storage';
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
  // Files that people upload are kept outside Temporal: docs/storing-variables.md.
  storage: [documents(folderStore(`${__dirname}/.tokenway/documents`))],
} satisfies Config;
