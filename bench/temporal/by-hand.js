/** The three processes as a Temporal team would write them, with no interpreter. */
const workflow = require('@temporalio/workflow');

const activities = workflow.proxyActivities({ startToCloseTimeout: '1m' });

exports.straight = async ({ quantity }) => (quantity * 12 > 100 ? 'large' : 'small');

exports.approval = async () => {
  let isReviewed = false;
  workflow.setHandler(workflow.defineUpdate('opened'), () => 'review');
  workflow.setHandler(workflow.defineUpdate('review'), () => void (isReviewed = true));
  // An inbox needs these two, whoever writes the workflow.
  workflow.upsertSearchAttributes({ TokenwayIndex: ['clerks'] });
  workflow.upsertMemo({ tasks: [{ name: 'review', pool: ['clerks'] }] });
  await workflow.condition(() => isReviewed);
};

exports.services = async () => {
  for (let call = 0; call < 3; call++) await activities.nothing();
};
