FUZZ_TIME ?= 1m

.PHONY: durability

durability: ## Run the crash, kill, damage and fuzz tests at full length
	$(GO) test -count 1 -timeout 60m -v ./internal/durability -crashes 10000 -kills 500 -failures 300 -flips 2000
	CGO_ENABLED=1 $(GO) test -count 5 -race -run 'Transfers|Close|Readers' ./internal/durability
	$(GO) test -run '^$$' -fuzz FuzzSegment -fuzztime $(FUZZ_TIME) ./storage/wal
	$(GO) test -run '^$$' -fuzz FuzzRecord -fuzztime $(FUZZ_TIME) ./storage
	$(GO) test -run '^$$' -fuzz FuzzManifest -fuzztime $(FUZZ_TIME) ./storage
