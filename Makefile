VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
LDFLAGS = -s -w -X main.version=$(VERSION)
BUILD = CGO_ENABLED=0 go build -trimpath -ldflags '$(LDFLAGS)'
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
DIST = dist
LINT_VERSION = v2.15.0
LINT = bin/golangci-lint-$(LINT_VERSION)/golangci-lint
APIDIFF_VERSION = v0.0.0-20261121134650-e1094eeca1b5
APIDIFF = bin/apidiff-$(APIDIFF_VERSION)/apidiff

# The commit that counts as released, and a copy of its source.
RELEASE = 8edacee
RELEASE_DIR = bin/_release-$(RELEASE)

.PHONY: build install test race lint api bench wasm wasm-test playground playground-test dist cross clean

build:
	$(BUILD) -o bin/bhcheck ./cmd/bhcheck

# Into GOBIN, or else the bin folder of GOPATH.
install:
	CGO_ENABLED=0 go install -trimpath -ldflags '$(LDFLAGS)' ./cmd/bhcheck

test:
	go test ./...

# The code that starts goroutines. The detector is slow, so of the searches it gets only
# the tests that vary the workers, or stop them.
race:
	go test -race -short ./store ./internal/report ./checker/internal/space
	go test -race -short ./checker ./checker/hunt ./checker/impossibility ./checker/internal/falsify ./internal/script \
		-run 'Workers|InAnyForm|^TestResume$$|OutOfReach|Limits|FirstDraft|OnlyOnTheSeed|CountAgrees|MemoAgrees|Cancelled'
	go test -race -short ./cmd/bhcheck -run 'Scripts/^sweep$$|Signal'

lint: $(LINT)
	$(LINT) run

$(LINT):
	GOBIN='$(CURDIR)/$(@D)' go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

# Fails if a program written against the release would no longer compile.
api: $(APIDIFF) $(RELEASE_DIR)
	cd $(RELEASE_DIR) && '$(CURDIR)/$(APIDIFF)' -m -w exported.api bhcheck
	$(APIDIFF) -m -incompatible $(RELEASE_DIR)/exported.api bhcheck >bin/api-breaks
	! grep . bin/api-breaks

$(APIDIFF):
	GOBIN='$(CURDIR)/$(@D)' go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

$(RELEASE_DIR):
	mkdir -p bin
	git archive --prefix=$@/ -o $@.tar $(RELEASE)
	tar -xf $@.tar && rm $@.tar

# PARTS picks from n20, n30, bounce and divide, which run SPIN, and from default, release,
# bounce20, success, scripts, failures, models, budget, growth and playground.
bench: build $(RELEASE_DIR)
	$(MAKE) -C $(RELEASE_DIR) build VERSION=$(RELEASE)
	go run ./bench bin/bhcheck $(RELEASE_DIR)/bin/bhcheck $(PARTS)

# What a page in a browser needs: all but the commands and the sweeps.
CORE = ./state/... ./algorithms/... ./properties/... ./store/... ./checker/... \
	$(patsubst %,./internal/%/...,script automaton proof catalog trace figure report viewer playground)
WASM = GOOS=js GOARCH=wasm

# Fails if the core does not build for a browser, or links a database, signals or HTTP there.
wasm:
	$(WASM) go build $(CORE)
	deps=$$($(WASM) go list -deps $(CORE)) && ! echo "$$deps" | grep -e badger -e '^os/signal$$' -e '^net/http$$'

# Runs a check in that build, and asks it for a disk. It needs Node.js.
wasm-test: wasm
	$(WASM) go test -exec "$(GO_WASM)/go_js_wasm_exec" -run '^(Example.*|TestNoDisk)$$' \
		./checker ./store ./internal/durable

PLAYGROUND = $(DIST)/playground
PAGE = internal/playground/page
GO_WASM = $$(go env GOROOT)/lib/wasm

# Static files for any web server. It needs npm. A visitor begins with the script of bhcheck new.
playground: $(PAGE)/node_modules
	rm -rf '$(PLAYGROUND)' && mkdir -p '$(PLAYGROUND)'
	$(WASM) $(BUILD) -o '$(PLAYGROUND)/bhcheck.wasm' ./internal/playground/worker
	$(PAGE)/node_modules/.bin/esbuild $(PAGE)/playground.js $(PAGE)/playground.css \
		--bundle --minify --log-level=warning --outdir='$(PLAYGROUND)'
	go run ./cmd/bhcheck new '$(PLAYGROUND)/walk.star' >/dev/null
	go run ./internal/playground/site $(PAGE)/playground.html '$(PLAYGROUND)/walk.star' examples/*.star >'$(PLAYGROUND)/index.html'
	rm '$(PLAYGROUND)/walk.star'
	cat "$(GO_WASM)/wasm_exec.js" $(PAGE)/worker.js >'$(PLAYGROUND)/worker.js'
	node $(PAGE)/manual.js docs '$(PLAYGROUND)/manual'
	(cat LICENSE && cd $(PAGE)/node_modules && tail -n +1 */LICENSE @*/*/LICENSE) >'$(PLAYGROUND)/LICENSES.txt'

$(PAGE)/node_modules: $(PAGE)/package-lock.json
	cd $(PAGE) && npm ci --ignore-scripts --no-audit --no-fund
	touch $@

# It needs Chromium and Firefox.
TESTS = -run Playground
playground-test: playground
	BHCHECK_PLAYGROUND='$(abspath $(PLAYGROUND))' go test ./cmd/bhcheck $(TESTS)

dist:
	rm -f '$(DIST)'/bhcheck-*
	set -e; for platform in $(PLATFORMS); do \
		export GOOS=$${platform%/*} GOARCH=$${platform#*/}; \
		$(BUILD) -o '$(DIST)'/bhcheck-$(VERSION)-$$GOOS-$$GOARCH$$(go env GOEXE) ./cmd/bhcheck; \
	done
	cp LICENSE '$(DIST)'/
	cd '$(DIST)' && $(if $(shell command -v sha256sum),sha256sum,shasum -a 256) bhcheck-* >SHA256SUMS

# Shows that dist builds for the other platforms. The binaries are thrown away, so the
# compiler need not optimise, and it may be lavish with memory.
cross:
	GOGC=400 GOFLAGS="$$GOFLAGS '-gcflags=all=-N -l -dwarf=false'" $(MAKE) dist DIST=bin/cross \
		PLATFORMS='$(filter-out $(shell go env GOOS)/$(shell go env GOARCH),$(PLATFORMS))'
	rm -rf bin/cross

clean:
	rm -rf bin dist $(PAGE)/node_modules
