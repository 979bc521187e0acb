/** The peer: one workflow that takes the same events, and starts a child when a metric falls. It has no windows and no rules. */
const { condition, defineSignal, setHandler, startChild } = require('@temporalio/workflow');

exports.gate = async () => {
  const last = new Map();
  let launches = 0;
  setHandler(defineSignal('metric'), (events) => {
    for (const { label, value } of events) {
      if (value < 10 && !(last.get(label) < 10))
        void startChild('launched', { workflowId: `peer-${label}-${++launches}` });
      last.set(label, value);
    }
  });
  await condition(() => false);
};

exports.launched = async () => {};
