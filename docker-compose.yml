# Temporal on PostgreSQL, its UI, and a mail catcher, for `tokenway worker` and `tokenway gateway` on this machine.
# See docs/operating.md.
services:
  postgres:
    image: postgres:16
    environment:
      POSTGRES_USER: temporal
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-temporal}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: ['CMD', 'pg_isready', '--username', 'temporal']
      interval: 2s
      retries: 30

  temporal:
    image: temporalio/auto-setup:1.29.1
    depends_on:
      postgres:
        condition: service_healthy
    environment:
      DB: postgres12
      DB_PORT: 5432
      POSTGRES_SEEDS: postgres
      POSTGRES_USER: temporal
      POSTGRES_PWD: ${POSTGRES_PASSWORD:-temporal}
      DEFAULT_NAMESPACE_RETENTION: 2160h
      # Its sample attributes would use up the few that a SQL store has room for.
      SKIP_ADD_CUSTOM_SEARCH_ATTRIBUTES: 'true'
    ports:
      - 127.0.0.1:7233:7233

  temporal-ui:
    image: temporalio/ui:2.34.0
    depends_on:
      - temporal
    environment:
      TEMPORAL_ADDRESS: temporal:7233
    ports:
      - 127.0.0.1:8233:8080

  mail:
    image: axllent/mailpit:v1.21
    ports:
      - 127.0.0.1:1025:1025
      - 127.0.0.1:8025:8025

volumes:
  postgres:
