# One syncer and one API server, on Redpanda and PostgreSQL. docs/deployment.md has the steps.
name: labbook

x-stores: &stores
  LABBOOK_LOG: kafka://redpanda:9092/labbook
  LABBOOK_DATABASE_URL: postgres://labbook@postgres/labbook
  PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}

x-labbook: &labbook
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    redpanda: { condition: service_healthy }
    postgres: { condition: service_healthy }
  healthcheck:
    test: [CMD, node, -e, "fetch('http://127.0.0.1:8080/healthz').then((r) => process.exit(r.ok ? 0 : 1))"]
    start_period: 30s

services:
  redpanda:
    image: redpandadata/redpanda:v24.3.1
    # Not `--mode dev-container`, which turns fsync off.
    command:
      - redpanda
      - start
      - --smp=1
      - --memory=1G
      - --overprovisioned
      - --kafka-addr=0.0.0.0:9092
      - --advertise-kafka-addr=redpanda:9092
      - --set=redpanda.write_caching_default=disabled
      - --unsafe-bypass-fsync=false
    restart: unless-stopped
    volumes: [redpanda:/var/lib/redpanda/data]
    healthcheck:
      test: [CMD-SHELL, "rpk cluster health | grep -q 'Healthy:.*true'"]
      interval: 5s
      retries: 24

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: labbook
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --lc-collate=C --lc-ctype=C.UTF-8
    restart: unless-stopped
    volumes: [postgres:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=labbook]
      interval: 5s
      retries: 24

  # The only service that has the GitLab token.
  syncer:
    <<: *labbook
    command: [serve, --port, "8080", --sync-every, 1min, --log-format, json]
    environment:
      <<: *stores
      GITLAB_URL: ${GITLAB_URL:?Set GITLAB_URL in .env}
      GITLAB_TOKEN: ${GITLAB_TOKEN:-}
    volumes: [syncer:/data]

  api:
    <<: *labbook
    command: [serve, --host, 0.0.0.0, --port, "8080", --log-format, json]
    environment: *stores
    ports: ["127.0.0.1:8080:8080"]
    volumes: [api:/data]

volumes:
  redpanda:
  postgres:
  syncer:
  api:
