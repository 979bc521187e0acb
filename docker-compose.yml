# A whole installation on one machine, with the examples deployed. docs/installing.md says how to start it.
# No password has a default. Temporal, its UI and the mail catcher ask for none, so their ports must stay on loopback.
name: tokenway

x-tokenway: &tokenway
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    temporal-namespace:
      condition: service_completed_successfully
  environment:
    TEMPORAL_ADDRESS: temporal:7233
    TOKENWAY_SMTP_URL: smtp://mail:1025
    TOKENWAY_SESSION_SECRET: ${TOKENWAY_SESSION_SECRET:?Put it in .env, as docs/installing.md shows}
  volumes:
    - ./tokenway.config.ts:/srv/app/tokenway.config.ts:ro
    - ./definitions:/srv/app/definitions:ro
  configs:
    - source: tokenway
      target: /srv/app/compose.config.ts
    - source: users
      target: /srv/app/users.properties

services:
  worker:
    <<: *tokenway
    command: [worker, --config, compose.config.ts]
    deploy:
      replicas: 2

  gateway:
    <<: *tokenway
    command: [gateway, --config, compose.config.ts, --host, 0.0.0.0]
    ports:
      - 127.0.0.1:3000:3000
    healthcheck:
      test:
        [
          CMD,
          node,
          --eval,
          "fetch('http://127.0.0.1:3000/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))",
        ]
      interval: 10s
      start_period: 30s

  deploy:
    <<: *tokenway
    command: [deploy, --config, compose.config.ts, definitions]
    restart: on-failure:5
    depends_on:
      worker:
        condition: service_started

  postgres:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_USER: temporal
      POSTGRES_PASSWORD: &postgres-password ${POSTGRES_PASSWORD:?Put it in .env, as docs/installing.md shows}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # By TCP, since the server that first fills the volume listens only on a socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, temporal]
      interval: 2s
      retries: 60

  # Makes Temporal's two databases, or brings them up to its version.
  temporal-schema:
    image: &admin-tools temporalio/admin-tools:1.32.0
    depends_on:
      postgres:
        condition: service_healthy
    environment:
      SQL_PLUGIN: postgres12
      SQL_HOST: postgres
      SQL_PORT: 5432
      SQL_USER: temporal
      SQL_PASSWORD: *postgres-password
    entrypoint: [sh, -ec]
    command:
      - |
        prepare() {
          temporal-sql-tool --db "$$1" create
          temporal-sql-tool --db "$$1" setup-schema -v 0.0
          temporal-sql-tool --db "$$1" update-schema -d "/etc/temporal/schema/postgresql/v12/$$2/versioned"
        }
        prepare temporal temporal
        prepare temporal_visibility visibility

  temporal:
    image: temporalio/server:1.32.0
    restart: unless-stopped
    depends_on:
      temporal-schema:
        condition: service_completed_successfully
    environment:
      DB: postgres12
      DB_PORT: 5432
      POSTGRES_SEEDS: postgres
      POSTGRES_USER: temporal
      POSTGRES_PWD: *postgres-password
      BIND_ON_IP: 0.0.0.0
      DYNAMIC_CONFIG_FILE_PATH: /etc/temporal/dynamic.yaml
    configs:
      - source: temporal
        target: /etc/temporal/dynamic.yaml
    ports:
      - 127.0.0.1:7233:7233

  # Waits for the server, and makes the namespace. An instance that has ended can be read for 90 days.
  temporal-namespace:
    image: *admin-tools
    depends_on: [temporal]
    environment:
      TEMPORAL_ADDRESS: temporal:7233
    entrypoint: [sh, -c]
    command:
      - |
        for _ in $$(seq 60); do
          temporal operator search-attribute list --namespace default > /dev/null && exit 0
          temporal operator namespace create --namespace default --retention 2160h
          sleep 2
        done
        exit 1

  temporal-ui:
    image: temporalio/ui:2.54.1
    restart: unless-stopped
    depends_on: [temporal]
    environment:
      TEMPORAL_ADDRESS: temporal:7233
    ports:
      - 127.0.0.1:8233:8080

  mail:
    image: axllent/mailpit:v1.27
    restart: unless-stopped
    ports:
      - 127.0.0.1:8025:8025

configs:
  tokenway:
    content: |
      import application from './tokenway.config';

      export default {
        identity: { users: 'users.properties' },
        authorization: { roles: { admin: { users: ['admin'] } } },
        mail: { domain: 'example.com' },
        gateway: { temporalUi: 'http://localhost:8233' },
        ...application,
      };
  users:
    content: admin=${ADMIN_PASSWORD:?Put it in .env, as docs/installing.md shows}
  # The server's dynamic settings, all at their defaults.
  temporal:
    content: '{}'

volumes:
  postgres:
