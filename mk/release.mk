# The program is installed as uniqdb, since uniq would shadow the Unix tool on a PATH.

PREFIX ?= $(if $(filter 0,$(shell id -u)),/usr/local,$(HOME)/.local)
PLATFORMS ?= linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64 windows-arm64

.PHONY: install uninstall dist

install: build ## Install the command line as $(PREFIX)/bin/uniqdb
	install -d "$(DESTDIR)$(PREFIX)/bin"
	install -m 755 bin/uniq "$(DESTDIR)$(PREFIX)/bin/uniqdb"

uninstall: ## Remove what make install installed
	rm -f "$(DESTDIR)$(PREFIX)/bin/uniqdb"

dist: ## Write an archive for each platform, and their checksums, to dist/
	rm -rf dist
	@set -e; for platform in $(PLATFORMS); do \
		os=$${platform%-*}; name=uniqdb-$(or $(VERSION),devel)-$$platform; \
		echo "building $$name"; \
		mkdir -p dist/$$name; \
		GOOS=$$os GOARCH=$${platform#*-} $(GO_BUILD) \
			-o dist/$$name/uniqdb$$(GOOS=$$os $(GO) env GOEXE) ./cmd/uniq; \
		cp -R LICENSE README.md docs dist/$$name; \
	done
	$(GO) run ./internal/pack dist
