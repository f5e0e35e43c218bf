# PYTHON must have NetworkX; on Debian, install python3-networkx.
PYTHON ?= /usr/bin/python3
INTEROP = formats/testdata/interop

.PHONY: interop

interop: $(INTEROP)/node_modules ## Check exports with DuckDB and NetworkX (needs Node.js and python3-networkx)
	UNIQ_INTEROP_PYTHON=$(PYTHON) $(GO) test -count=1 -v -run Interop ./formats

$(INTEROP)/node_modules: $(INTEROP)/package.json
	cd $(INTEROP) && npm install --no-package-lock --no-audit --no-fund
	touch $@
