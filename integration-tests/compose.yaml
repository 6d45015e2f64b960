# Every server that Errand runs on, for trying it and for tests: docker compose up --wait
# They listen on loopback alone. The URL of each is above it.
name: errand

services:
  # redis://127.0.0.1:6379
  redis:
    image: redis:7.0-alpine
    command: [redis-server, --appendonly, "yes"]
    ports: ["127.0.0.1:6379:6379"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s
      retries: 30

  # jdbc:postgresql://127.0.0.1:5432/errand?user=errand&password=local-secret
  postgres:
    image: postgres:15-alpine
    command: [postgres, -c, max_connections=300]
    environment:
      POSTGRES_DB: errand
      POSTGRES_USER: errand
      POSTGRES_PASSWORD: local-secret
    ports: ["127.0.0.1:5432:5432"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=errand]
      interval: 2s
      retries: 30

  # jdbc:mariadb://127.0.0.1:3306/errand?user=root&password=local-secret&sslMode=disable
  mariadb:
    image: mariadb:10.11
    command: [mariadbd, --max-connections=300]
    environment:
      MARIADB_DATABASE: errand
      MARIADB_ROOT_PASSWORD: local-secret
    ports: ["127.0.0.1:3306:3306"]
    healthcheck:
      test: [CMD, healthcheck.sh, --connect, --innodb_initialized]
      interval: 2s
      retries: 30

  # amqp://errand:local-secret@127.0.0.1:5672
  rabbitmq:
    image: rabbitmq:3.10-alpine
    # The node's name, and so its data, follows the host name.
    hostname: rabbitmq
    environment:
      RABBITMQ_DEFAULT_USER: errand
      RABBITMQ_DEFAULT_PASS: local-secret
    ports: ["127.0.0.1:5672:5672"]
    healthcheck:
      # Not rabbitmq-diagnostics: as root, it can write an Erlang cookie that the node cannot read.
      test: [CMD, nc, -z, 127.0.0.1, "5672"]
      interval: 2s
      retries: 30

  # nats://127.0.0.1:4222
  nats:
    image: nats:2.9-alpine
    command: [nats-server, --jetstream, --http_port=8222]
    ports: ["127.0.0.1:4222:4222"]
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8222/healthz"]
      interval: 2s
      retries: 30
