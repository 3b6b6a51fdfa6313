VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
LDFLAGS = -s -w -X main.version=$(VERSION)
BUILD = CGO_ENABLED=0 go build -trimpath -ldflags '$(LDFLAGS)'
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
LINT_VERSION = v2.15.0
LINT = bin/golangci-lint-$(LINT_VERSION)/golangci-lint

.PHONY: build install test race lint bench dist clean

build:
	$(BUILD) -o bin/bhcheck ./cmd/bhcheck

# Into GOBIN, or else the bin folder of GOPATH.
install:
	CGO_ENABLED=0 go install -trimpath -ldflags '$(LDFLAGS)' ./cmd/bhcheck

test:
	go test ./...

# The code that starts goroutines.
race:
	go test -race -short ./checker/... ./store ./internal/script ./internal/progress
	go test -race -short ./cmd/bhcheck -run 'Scripts/^sweep$$|Signal'

lint: $(LINT)
	$(LINT) run

$(LINT):
	GOBIN='$(CURDIR)/$(@D)' go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

# PARTS picks from default, n20, n30, workers, budget and growth.
bench: build
	go run ./bench bin/bhcheck $(PARTS)

dist:
	rm -rf dist
	set -e; for platform in $(PLATFORMS); do \
		export GOOS=$${platform%/*} GOARCH=$${platform#*/}; \
		$(BUILD) -o dist/bhcheck-$(VERSION)-$$GOOS-$$GOARCH$$(go env GOEXE) ./cmd/bhcheck; \
	done
	cp LICENSE dist/
	cd dist && $(if $(shell command -v sha256sum),sha256sum,shasum -a 256) bhcheck-* >SHA256SUMS

clean:
	rm -rf bin dist
