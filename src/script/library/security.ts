import type { LibraryClass } from './arguments';

export const securityHelper: LibraryClass = {
  name: 'org.jbpm.security.SecurityHelper',
  methods: { getAuthenticatedActorId: (_, __, { host }) => host.actor ?? null },
};
