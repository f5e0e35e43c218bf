# `make help` lists the targets. Those of one topic, such as benchmarks, are in mk/.

GO ?= go
export CGO_ENABLED ?= 0

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null)
GO_BUILD = $(GO) build -trimpath -ldflags '-s -w -X main.version=$(VERSION)'

GOLANGCI_LINT_VERSION = v2.15.0
GOLANGCI_LINT ?= bin/tools/golangci-lint-$(GOLANGCI_LINT_VERSION)/golangci-lint

.PHONY: build demo test lint clean help

build: ## Build the command line as bin/uniq
	$(GO_BUILD) -o bin/uniq ./cmd/uniq

demo: build ## Run hybrid queries on a bundled graph of papers
	@bin/uniq demo

test: ## Run the tests
	$(GO) test ./...

lint: $(GOLANGCI_LINT) ## Run go vet and golangci-lint
	$(GO) vet ./...
	$(GOLANGCI_LINT) run ./...

$(GOLANGCI_LINT):
	GOBIN=$(abspath $(@D)) $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)

clean: ## Remove what was built
	rm -rf bin dist

help: ## List the targets
	@grep -hE '^[a-z-]+:.*## ' $(MAKEFILE_LIST) | sed -E 's/:.*## /\t/' | sort | expand -t 16

include $(wildcard mk/*.mk)
