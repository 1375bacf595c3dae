FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
COPY bin bin
RUN npm ci
COPY . .
# The image holds exactly what the npm package holds, with the lockfile's versions of its dependencies.
RUN npm pack --pack-destination /tmp && tar -xzf /tmp/hookyard-*.tgz -C /tmp && npm prune --omit=dev

FROM node:24-bookworm-slim
COPY --from=build /tmp/package /app
COPY --from=build /app/node_modules /app/node_modules
RUN ln -s /app/bin/hookyard.js /usr/local/bin/hookyard && install -d -o node -g node -m 700 /data
USER node
WORKDIR /data
ENV HOST=0.0.0.0 PORT=3000 DATA_DIR=/data
VOLUME /data
EXPOSE 3000
HEALTHCHECK --start-period=60s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/api/ready`).then((r) => process.exit(r.ok ? 0 : 1))"]
CMD ["hookyard", "start"]
