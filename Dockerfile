FROM rust:1-bookworm AS build
WORKDIR /source
COPY . .
RUN scripts/setup && cargo build --locked --release --package sizeup-server && strip target/release/sizeup

FROM debian:bookworm-slim
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates && rm -rf /var/lib/apt/lists/* \
    && useradd --system --uid 900 sizeup && install -d -o sizeup -m 700 /data
COPY --from=build /source/target/release/sizeup /usr/local/bin/sizeup
USER sizeup
ENV SIZEUP_DATA=/data SIZEUP_LISTEN=0.0.0.0:8080 SIZEUP_URL=http://localhost:8080
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["sizeup"]
CMD ["serve"]
