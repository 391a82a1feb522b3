FROM python:3.14-slim-trixie

ENV PATH=/opt/whowrote/bin:$PATH \
    NUMBA_CACHE_DIR=/var/cache/whowrote \
    XDG_DATA_HOME=/var/lib \
    PYTHONUNBUFFERED=1

RUN useradd --uid 10001 --no-log-init --home-dir /var/lib/whowrote whowrote \
    && install --directory --owner whowrote /var/cache/whowrote /var/lib/whowrote

WORKDIR /usr/src/whowrote
COPY requirements.txt ./
RUN python -m venv /opt/whowrote \
    && pip install --no-cache-dir --no-deps --requirement requirements.txt

COPY . ./
RUN pip install --no-cache-dir --no-deps . && pip check

USER 10001
WORKDIR /var/lib/whowrote
# The cache stays writable: on another kind of processor the kernels are compiled again.
RUN python -m whowrote.warmup

EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=3m \
    CMD ["python", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/health', timeout=4)"]
CMD ["whowrote", "serve", "--host", "0.0.0.0", "--port", "8000"]
