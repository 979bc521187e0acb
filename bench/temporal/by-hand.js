/** The three processes as a Temporal team would write them, for when the peers' own are not at hand. */
const workflow = require('@temporalio/workflow');

const activities = workflow.proxyActivities({ startToCloseTimeout: '1m' });

exports.straight = async () => undefined;

exports.approval = async () => {
  let isReviewed = false;
  workflow.setHandler(workflow.defineQuery('opened'), () => 'review');
  workflow.setHandler(workflow.defineUpdate('review'), () => void (isReviewed = true));
  // An inbox needs these two, whoever writes the workflow.
  workflow.upsertSearchAttributes({ TokenwayIndex: ['clerks'] });
  workflow.upsertMemo({ tasks: [{ name: 'review', pool: ['clerks'] }] });
  await workflow.condition(() => isReviewed);
};

exports.service3 = async () => {
  for (let call = 0; call < 3; call++) await activities.noop();
};
