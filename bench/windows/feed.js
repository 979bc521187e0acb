/** Twenty metrics, each high but for four seconds in thirty. Its policy has a window round each of those dips. */
const { setTimeout: delay } = require('node:timers/promises');

const POLICIES = 20;
const PERIOD = 30_000;
const BATCH = { size: 10, every: 100 };
const DIP = { from: 3_000, to: 7_000 };

exports.labels = Array.from({ length: POLICIES }, (_, index) => `load${index}`);

const offsetOf = (index) => Math.floor((index * PERIOD) / POLICIES / 1000) * 1000;

exports.policyOf = (label, index) => ({
  workflow_name: 'straight',
  inputs: { count: 0 },
  cron_expression: `${offsetOf(index) / 1000}/${PERIOD / 1000} * * * * ?`,
  duration: '20s',
  conditions: [
    `Average value for metric "${label}" during last 5m is > 1`,
    `Last known metric "${label}" is < 10`,
  ],
});

/** A batch does not wait for the one before it. Gives the count of events, and by label when each dip's first was sent. */
exports.feed = async (seconds, publish) => {
  const began = Date.now();
  const [dips, isLow, sending] = [exports.labels.map(() => []), [], []];
  for (let batch = 0; batch < (seconds * 1000) / BATCH.every; batch++) {
    await delay(began + batch * BATCH.every - Date.now());
    const now = Date.now();
    const events = Array.from({ length: BATCH.size }, (_, place) => {
      const index = (batch * BATCH.size + place) % POLICIES;
      const phase = (now - offsetOf(index)) % PERIOD;
      // None dips before its first whole window.
      const low = phase >= DIP.from && phase < DIP.to && now - phase >= began;
      if (low && !isLow[index]) dips[index].push(now);
      isLow[index] = low;
      return { label: exports.labels[index], value: (low ? 2 : 50) + Math.random() };
    });
    sending.push(publish(events));
  }
  await Promise.all(sending);
  return { sent: sending.length * BATCH.size, dips };
};

/** One batch in which all twenty dip, while all their windows wait. */
exports.burst = async (publish) => {
  await delay(2_000);
  const now = Date.now();
  await publish(exports.labels.map((label) => ({ label, value: 2 })));
  return exports.labels.map(() => [now]);
};

exports.high = exports.labels.map((label) => ({ label, value: 50 }));
