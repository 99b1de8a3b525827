PREFIX ?= /usr/local
VERSION ?= 0.1.0$(shell git log -1 --format=+g%h 2>/dev/null)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64

GOLANGCI_LINT := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
NFPM := github.com/goreleaser/nfpm/v2/cmd/nfpm@v2.48.0

BUILD := CGO_ENABLED=0 go build -trimpath -buildvcs=false -ldflags '-s -w -X main.version=$(VERSION)'
empty :=
# MODELS is a list of folders. Tests run in their own folder, so they get it absolute.
MODEL_PATH = $(subst $(empty) $(empty),:,$(abspath $(MODELS)))

.PHONY: build z3 demo test test-peers test-install fuzz lint bench share install dist clean

build:
	$(BUILD) -o bin/sbtbmc ./cmd/sbtbmc

z3:
	@scripts/ensure z3

# The battery robot has a bug to show, so sbtbmc's exit status must be 1.
demo: z3 build
	bin/sbtbmc --library jazzy examples/courier.xml
	bin/sbtbmc -k 50 examples/battery_robot.tree; test $$? = 1

test: z3
	go test ./...

ABC ?= $(shell command -v berkeley-abc || command -v abc)

# Give any of BTCPP (the prefix of an installed BehaviorTree.CPP), NUSMV, ABC, PYTHON (one that imports py_trees) and GHC.
test-peers: z3
	go test ./internal/export -count=1 -timeout 0 -run Peer -v \
		-nusmv '$(NUSMV)' -abc '$(ABC)' -python '$(PYTHON)' -ghc '$(GHC)' -btcpp '$(BTCPP)' -models '$(MODEL_PATH)' $(FLAGS)

test-install: z3
	go test ./internal/install -count=1 -install

FUZZTIME ?= 1m
fuzz:
	go test ./dsl -run '^$$' -fuzz FuzzLoad -fuzztime $(FUZZTIME)
	go test ./dsl -run '^$$' -fuzz FuzzCompact -fuzztime $(FUZZTIME)
	go test ./dsl/internal/btxml -run '^$$' -fuzz FuzzXML -fuzztime $(FUZZTIME)
	go test ./dsl/internal/script -run '^$$' -fuzz FuzzScript -fuzztime $(FUZZTIME)
	go test ./smt -run '^$$' -fuzz FuzzReply -fuzztime $(FUZZTIME)
	go test ./internal/neural -run '^$$' -fuzz FuzzDecode -fuzztime $(FUZZTIME)

lint:
	@test -z "$$(gofmt -l .)" || { gofmt -l .; echo 'gofmt would change these files'; exit 1; }
	go vet ./...
	go run $(GOLANGCI_LINT) run ./...

# docs/benchmarks.md explains BEHAVERIFY, NUSMV, ABC, MODELS and FLAGS.
bench: z3 build
	@go build -o bin/bench ./internal/bench
	@bin/bench -behaverify '$(BEHAVERIFY)' -nusmv '$(NUSMV)' -abc '$(ABC)' $(FLAGS) $(MODELS)

# What goes under PREFIX/share.
share: build
	rm -rf bin/share
	mkdir -p bin/share/bash-completion/completions bin/share/zsh/site-functions \
		bin/share/fish/vendor_completions.d bin/share/doc/sbtbmc bin/share/sbtbmc
	bin/sbtbmc man bin/share/man/man1
	bin/sbtbmc completion bash >bin/share/bash-completion/completions/sbtbmc
	bin/sbtbmc completion zsh >bin/share/zsh/site-functions/_sbtbmc
	bin/sbtbmc completion fish >bin/share/fish/vendor_completions.d/sbtbmc.fish
	cp -R README.md docs examples bin/share/doc/sbtbmc
	cp -R cmake .pre-commit-hooks.yaml bin/share/sbtbmc

install: share
	mkdir -p '$(DESTDIR)$(PREFIX)/bin' '$(DESTDIR)$(PREFIX)/share'
	install -m 755 bin/sbtbmc '$(DESTDIR)$(PREFIX)/bin/sbtbmc'
	cp -R bin/share/. '$(DESTDIR)$(PREFIX)/share'

dist: share
	@BUILD="$(BUILD)" NFPM=$(NFPM) VERSION='$(VERSION)' scripts/dist $(PLATFORMS)

clean:
	rm -rf bin dist
