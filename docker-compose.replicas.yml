# Three servers on one Postgres, behind a proxy at http://localhost:8000:
#   WHOWROTE_API_KEYS=... docker compose -f docker-compose.replicas.yml up
# It needs Compose 2.23.1 or later, for the proxy's inline configuration.
name: whowrote

services:
  proxy:
    image: caddy:2-alpine
    configs:
      - source: proxy
        target: /etc/caddy/Caddyfile
    ports:
      - "127.0.0.1:8000:8000"
    depends_on:
      whowrote:
        condition: service_healthy
    restart: unless-stopped

  whowrote:
    build: .
    deploy:
      replicas: 3
    environment:
      WHOWROTE_DATABASE_URL: postgresql://whowrote:${POSTGRES_PASSWORD:-whowrote}@database:5432/whowrote
      WHOWROTE_API_KEYS: ${WHOWROTE_API_KEYS:?set one or more keys, with commas between them}
      WHOWROTE_READ_KEYS: ${WHOWROTE_READ_KEYS:-}
      WHOWROTE_LIMITED_KEYS: ${WHOWROTE_LIMITED_KEYS:-}
    depends_on:
      database:
        condition: service_healthy
    init: true
    # Requests under way get 20 s to end, and then jobs are handed back.
    stop_grace_period: 45s
    restart: unless-stopped

  database:
    extends:
      file: docker-compose.yml
      service: database
    # Each server opens up to 32 connections.
    command: ["postgres", "-c", "max_connections=200"]

configs:
  proxy:
    content: |
      :8000 {
        reverse_proxy {
          dynamic a whowrote 8000
          lb_try_duration 5s
        }
      }

volumes:
  database:
