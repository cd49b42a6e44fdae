#!/usr/bin/env bash
# Checks both ways to install, outside the checkout: a release archive, and go install from a clone.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

git clone -q "file://$checkout" clone
clone/scripts/release.sh dist >/dev/null
(cd dist && sha256sum --check --quiet SHA256SUMS)
tar -xzf dist/*-"$(go env GOOS)-$(go env GOARCH)".tar.gz
reorderlab-*/experiment version | grep "$(git -C clone rev-parse HEAD)"
reorderlab-*/experiment run paper --out from-archive | tail -1

(cd clone && GOBIN=$work/bin go install ./cmd/experiment)
bin/experiment run paper --out from-source | tail -1
cmp <(bin/experiment export from-archive/figure-17 summary) <(bin/experiment export from-source/figure-17 summary)
