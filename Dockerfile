# The command `tokenway`, with your application's folder at /srv/app. See docs/installing.md.
ARG NODE_VERSION=20

FROM node:${NODE_VERSION}-bookworm-slim AS build
WORKDIR /source
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
# What the tarball has, with the dependencies at the versions that were tested.
RUN npm pack --silent \
    && tar --extract --file tokenway-*.tgz \
    && npm prune --omit=dev --ignore-scripts --no-audit --no-fund \
    && mv node_modules package/

# Not Alpine, since Temporal's SDK needs glibc.
FROM node:${NODE_VERSION}-bookworm-slim
# The SDK takes its certificate authorities from the system. Debian keeps no old versions to pin.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates \
    && rm -rf /var/lib/apt/lists/*
# Above the application, so that its handlers can import tokenway.
COPY --from=build /source/package /srv/node_modules/tokenway
RUN ln -s /srv/node_modules/tokenway/bin/tokenway.js /usr/local/bin/tokenway \
    && install -d -o node -g node /srv/app
ENV NODE_ENV=production
# The image's user "node", by the number that Kubernetes wants.
USER 1000:1000
WORKDIR /srv/app
EXPOSE 3000
ENTRYPOINT ["tokenway"]
CMD ["worker"]
