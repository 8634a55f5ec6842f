# The passwords come from a file .env beside this one; docs/deployment.md shows how to make it.
name: sudestada

x-service: &service
  restart: unless-stopped
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: { max-size: 20m, max-file: "5" }

x-sudestada: &sudestada
  <<: *service
  build: { context: ../.., dockerfile: deploy/Dockerfile }
  init: true
  read_only: true
  cap_drop: [ALL]
  stop_grace_period: 75s
  environment:
    SUDESTADA_DATABASE_URL: "postgresql://sudestada:${DATABASE_PASSWORD:?set it in .env}@postgres/sudestada"
    SUDESTADA_BROKER_URL: "amqp://sudestada:${BROKER_PASSWORD:?set it in .env}@rabbitmq/%2F"
    SUDESTADA_LOG_FORMAT: json
  volumes:
    - ./config:/etc/sudestada:ro
    - ./inbox:/srv/inbox:ro
    - home:/var/lib/sudestada
    - backups:/var/lib/sudestada-backups
    - cache:/var/cache/sudestada
    - /tmp  # on disk, as large files pass through it
  depends_on:
    postgres: { condition: service_healthy }
    rabbitmq: { condition: service_healthy }

services:
  daemon:
    <<: *sudestada
    command: [run]
    ports: ["127.0.0.1:8750:8750"]

  worker:
    <<: *sudestada
    command: [worker, --port, "8750"]  # for the image's health check
    depends_on:
      daemon: { condition: service_healthy }

  postgres:
    <<: *service
    image: postgres:17
    shm_size: 256m
    stop_grace_period: 60s
    environment:
      POSTGRES_USER: sudestada
      POSTGRES_PASSWORD: "${DATABASE_PASSWORD:?set it in .env}"
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, sudestada]
      interval: 10s
      start_period: 60s

  rabbitmq:
    <<: *service
    image: rabbitmq:4.1
    hostname: rabbitmq  # its data are kept under this name
    user: rabbitmq  # a health check run as root could make a cookie that the server cannot read
    stop_grace_period: 60s
    environment:
      RABBITMQ_DEFAULT_USER: sudestada
      RABBITMQ_DEFAULT_PASS: "${BROKER_PASSWORD:?set it in .env}"
    ports: ["127.0.0.1:5672:5672"]
    volumes: ["rabbitmq:/var/lib/rabbitmq"]
    healthcheck:
      test: [CMD, rabbitmq-diagnostics, --quiet, check_port_connectivity]
      interval: 30s
      timeout: 20s
      start_period: 90s

  prometheus:
    <<: *service
    image: prom/prometheus:v3.5.0
    read_only: true
    cap_drop: [ALL]
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --storage.tsdb.retention.time=180d
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ../prometheus/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ../prometheus/sudestada-rules.yml:/etc/prometheus/sudestada-rules.yml:ro
      - ./sudestada-targets.yml:/etc/prometheus/sudestada-targets.yml:ro
      - prometheus:/prometheus

  grafana:
    <<: *service
    image: grafana/grafana:12.1.0
    cap_drop: [ALL]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: "${GRAFANA_PASSWORD:?set it in .env}"
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      PROMETHEUS_URL: http://prometheus:9090
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ../grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ../grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ../grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana

volumes:
  home:
  backups:
  cache:
  postgres:
  rabbitmq:
  prometheus:
  grafana:
