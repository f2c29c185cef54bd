# Sizeup on PostgreSQL, for an HTTPS proxy on the same machine. Put POSTGRES_PASSWORD (letters and
# digits) and SIZEUP_URL in a file named .env, then run `docker compose up`.
services:
  sizeup:
    build: .
    restart: unless-stopped
    environment:
      SIZEUP_DATABASE: postgres://sizeup:${POSTGRES_PASSWORD:?choose a password}@database/sizeup
      SIZEUP_URL: ${SIZEUP_URL:-http://localhost:8080}
      # The proxy reaches the container from Docker's own networks.
      SIZEUP_TRUSTED_PROXY: 172.16.0.0/12
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["photos:/data"]
    depends_on:
      database: { condition: service_healthy }

  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: sizeup
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "sizeup"]
      interval: 2s
      retries: 30

volumes:
  database:
  photos:
