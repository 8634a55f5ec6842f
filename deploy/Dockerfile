# From the project's root: docker build -f deploy/Dockerfile -t sudestada .
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/sudestada \
    && /opt/sudestada/bin/pip install --no-cache-dir --constraint constraints.txt '.[s3,sftp]'

FROM python:3.11-slim-bookworm
RUN groupadd --gid 10001 sudestada \
    && useradd --uid 10001 --gid 10001 --no-log-init --home-dir /var/lib/sudestada --shell /usr/sbin/nologin sudestada \
    && install -d -o sudestada -g sudestada /var/lib/sudestada /var/lib/sudestada-backups /var/cache/sudestada
COPY --from=build /opt/sudestada /opt/sudestada
ENV PATH=/opt/sudestada/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    NUMBA_CACHE_DIR=/var/cache/sudestada/numba \
    MPLCONFIGDIR=/var/cache/sudestada/matplotlib \
    XDG_CACHE_HOME=/var/cache/sudestada
# Every command finds a sudestada.toml that is mounted here.
WORKDIR /etc/sudestada
USER 10001:10001
VOLUME ["/var/lib/sudestada", "/var/cache/sudestada"]
EXPOSE 8750
HEALTHCHECK --interval=30s --timeout=10s --start-period=2m \
    CMD ["python", "-c", "import httpx; httpx.get('http://127.0.0.1:8750/healthz', trust_env=False).raise_for_status()"]
ENTRYPOINT ["sudestada"]
CMD ["run"]
