/** Another team's worker, with nothing but Temporal's SDK. */
const { ApplicationFailure, Context } = require('@temporalio/activity');
const { NativeConnection, Worker } = require('@temporalio/worker');

const activities = {
  async Price(order) {
    if (order.Article === 'none') throw ApplicationFailure.nonRetryable('Not listed', 'com.acme.Unlisted');
    if (Context.current().info.attempt === 1) throw new Error('Warming up');
    return JSON.stringify(order);
  },
};

NativeConnection.connect({ address: process.argv[2] })
  .then((connection) =>
    Worker.create({
      connection,
      taskQueue: 'theirs',
      activities,
      workflowsPath: require.resolve('./foreign-workflows'),
    }),
  )
  .then((worker) => worker.run());
