# Hookyard with PostgreSQL and a self-hosted Inngest server. docs/deploying.md says how to make the .env that it reads.
x-inngest-keys: &inngest-keys
  INNGEST_EVENT_KEY: ${INNGEST_EVENT_KEY:?see docs/deploying.md}
  INNGEST_SIGNING_KEY: ${INNGEST_SIGNING_KEY:?see docs/deploying.md}

services:
  hookyard:
    build: .
    init: true
    restart: unless-stopped
    stop_grace_period: 60s
    ports: ["127.0.0.1:3000:3000"]
    env_file: .env
    volumes: ["hookyard:/data"]
    environment:
      <<: *inngest-keys
      HOST: 0.0.0.0
      PORT: 3000
      DATABASE_URL: postgres://hookyard:${POSTGRES_PASSWORD:?see docs/deploying.md}@postgres/hookyard
      SPOOL_DIR: /data/spool
      INNGEST_BASE_URL: http://inngest:8288
      INNGEST_SERVE_ORIGIN: http://hookyard:3000
    depends_on:
      postgres: { condition: service_healthy }
      inngest: { condition: service_started }

  postgres:
    image: postgres:18
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: hookyard
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes: ["postgres:/var/lib/postgresql"]
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "hookyard"]
      interval: 2s
      retries: 30

  # Inngest needs no volume, because PostgreSQL holds all state. Its port is not published, because its dashboard has
  # no sign-in. It never deletes its history of runs, so it is restarted empty when that reaches HISTORY_MB.
  inngest:
    image: inngest/inngest:v1.43.0
    init: true
    restart: unless-stopped
    command:
      - sh
      - -c
      - |
        rm -rf "$$HISTORY_DIR" && mkdir -p "$$HISTORY_DIR" || exit
        inngest start --sqlite-dir "$$HISTORY_DIR" &
        while kill -0 $$! && [ "$$(du -sm "$$HISTORY_DIR" | cut -f1)" -lt "$$HISTORY_MB" ]; do sleep 2; done
        kill $$!
    environment:
      <<: *inngest-keys
      DO_NOT_TRACK: "1"
      HISTORY_DIR: /tmp/inngest
      HISTORY_MB: "1024"
    logging:
      driver: local
      options: { max-size: 10m, max-file: "3" }

volumes:
  hookyard:
  postgres:
