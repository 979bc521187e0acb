import type { BatchJob } from 'tokenway/client';

/** It means something to a shell, to Ansible and to Kubernetes, and has to stay as it is. */
export const ODD = `it's "$(touch owned)" \`touch owned\`; * {{ 6 * 7 }} $$ \\ \n é`;

export const texts = ({ log }: Pick<BatchJob, 'log'>) => log.map(({ text }) => text);
