/** Another team's workflows, which know nothing of Tokenway. */
const { ApplicationFailure, condition, defineSignal, setHandler } = require('@temporalio/workflow');

exports.Ship = async ({ Parcel }) => {
  if (Parcel === 'bomb') throw ApplicationFailure.nonRetryable('Not that', 'com.acme.Refused');
  let isDelivered = false;
  setHandler(defineSignal('delivered'), () => void (isDelivered = true));
  await condition(() => isDelivered);
  return { Receipt: `${Parcel} delivered` };
};
