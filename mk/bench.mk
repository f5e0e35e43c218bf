# BENCH holds flags and workloads, as in `make bench BENCH='graph -only triangle'`.
# `go run ./bench -help` lists them.
BENCH ?=

.PHONY: bench

bench: build bench/peers/node_modules ## Measure uniq beside its peers (needs Node.js and a C++ compiler)
	$(GO) run ./bench $(BENCH)

# Without these flags hnswlib is built without AVX.
bench/peers/node_modules: bench/peers/package.json
	cd bench/peers && CXXFLAGS='-march=native -O3' npm install --no-package-lock --no-audit --no-fund
	touch $@
