const { findTemporal } = require('../../dist/src/worker/embedded/program');

module.exports = async () => {
  process.env.TOKENWAY_TEMPORAL_CLI = await findTemporal(console.log);
};
