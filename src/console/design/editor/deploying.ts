import type { Deployment } from '../../../client';

export function summaryOf({ processes, ruleSets }: Deployment): string {
  const versions = [
    ...processes.map(({ process, version }) => `${process} is version ${version}`),
    ...ruleSets.map(({ ruleSet, version }) => `the rule set ${ruleSet} is version ${version}`),
  ];
  return versions.length > 0 ? `Deployed: ${versions.join(', ')}.` : 'Deployed.';
}
