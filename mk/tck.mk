.PHONY: tck tck-tiny random

tck: ## Run the openCypher TCK from $UNIQ_SHARED/tck (TCK_FLAGS='-run Match1' picks scenarios)
	@$(GO) run ./internal/tck $(TCK_FLAGS)

tck-tiny: ## Run the TCK with two-row batches and sixteen-row groups
	@$(GO) run ./internal/tck -tiny $(TCK_FLAGS)

QUERIES ?= 100000
SEED ?= 1

random: ## Compare the engine with the reference matcher on QUERIES random queries from SEED
	$(GO) test ./internal/reference -run TestRandomQueries -timeout 0 -v -queries $(QUERIES) -seed $(SEED)
