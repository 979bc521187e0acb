import type { WorkItemHandlers } from 'tokenway/worker';

export const bookingWorkItems: WorkItemHandlers = {
  // A real one would ask the seating system, and pass it the item's idempotencyKey.
  Reserve: ({ parameters, processInstance }) => ({
    Number: `${processInstance.id}/${String(parameters.Seat)}`,
  }),
};
