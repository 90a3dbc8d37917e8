# It needs BuildKit, without which the exceptions in .dockerignore let nothing through.
# From the repository's root: docker build -f infra/Dockerfile --build-arg SERVICE=users -t tybatis/users .
FROM node:24-bookworm-slim AS build
WORKDIR /source
COPY .npmrc package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
ARG SERVICE
RUN node --import tsx tools/build/src/main.ts "$SERVICE"
# Copied files keep the modes of the clone, which a strict umask closes to the image's user.
RUN chmod -R a=rX,u+w dist

# The bundle needs no node_modules and writes no file. It stays root's, so the service cannot change it.
FROM node:24-bookworm-slim
ARG SERVICE
ENV NODE_ENV=production HOST=0.0.0.0
WORKDIR /service
COPY --from=build /source/dist/apps/${SERVICE} ./
# The image's `node` user, by number so that Kubernetes can tell that it is not root.
USER 1000:1000
ENTRYPOINT ["node", "main.js"]
