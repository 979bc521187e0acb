import fc from 'fast-check';

fc.configureGlobal({ seed: 20260105, numRuns: 200 });

// Tests talk only to the servers that they start, whatever the shell is set up for.
for (const name of Object.keys(process.env)) {
  if (name.startsWith('TEMPORAL_') || name === 'TOKENWAY_SMTP_URL') delete process.env[name];
}
process.env.TEMPORAL_CONFIG_FILE = `${__dirname}/no-such-temporal.toml`;
