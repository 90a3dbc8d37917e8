#!/bin/sh
# Has the tools that will read the deployment files read them. It needs docker-compose, kubectl and actionlint, but
# neither a Docker engine nor a cluster.
set -eu
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

infra/create-env.sh "$scratch/env" > /dev/null
for file in infra/compose.yaml infra/compose.test.yaml; do
  docker-compose --file "$file" --env-file "$scratch/env" config --quiet
done
kubectl kustomize infra/kubernetes > /dev/null
actionlint .github/workflows/*.yaml
echo 'The compose files, the manifests and the workflow are valid.'
