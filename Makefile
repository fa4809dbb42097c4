GOLANGCI_LINT := bin/golangci-lint-v2.15.0

.PHONY: test test-slow api linter lint generate vendor bench kills load dist
.DELETE_ON_ERROR:

# The last release. What it exports must stay as it is.
RELEASED := 36a0cfbf1aec99ce51d960c83576463efa51cef0
RELEASED_API := bin/api-$(RELEASED)

DIST := dist
TARGETS := $(foreach system,linux darwin windows,$(system)/amd64 $(system)/arm64)

# Packages with goroutines of their own run under the race detector too, where a C compiler allows it.
RACY := ./acquisition/... ./storage/... ./decoding/nn ./lab/run/... ./lab/rig/... ./lab/live ./lab/tasks ./lab/study/queue ./server/...

# The tests that open Chromium take more CPU than all the others together. The one named here makes a whole demo.
# test skips exactly the names that test-slow runs, wherever they are, so no test falls between the two.
BROWSER_TESTS = $(shell awk -F '[ ()]' '/^func /{ name = $$2 } /\.browse/ && name ~ /^Test/ { print name }' e2e/*_test.go)
SLOW_TESTS = $(BROWSER_TESTS) TestADatabaseMadeMeanwhileIsNotReplaced
SLOW = $(shell echo $(sort $(SLOW_TESTS)) | tr ' ' '|')
SLOW_PACKAGES = $(sort $(dir $(shell grep -rlE --include '*_test.go' '^func ($(SLOW))\b' .)))

# Three at a time, so that tests that wait leave no core idle. Vetting is left to make lint.
GOTESTSUM := go tool gotestsum --format pkgname --format-hide-empty-pkg
TEST_FLAGS := -count=1 -vet=off -p 3 -parallel 3 -timeout 40m

# Runs go test with the arguments $2, and logs to bin/$1.json. It names each skipped test. With STRICT=1, a skip is a failure.
define run-tests
	@mkdir -p bin
	@$(GOTESTSUM) --jsonfile bin/$1.json -- $(TEST_FLAGS) $2
	@if [ -n "$(STRICT)" ] && grep -q '"Action":"skip".*"Test":' bin/$1.json; then echo "A skipped test is a failure here"; exit 1; fi
endef

test:
	$(call run-tests,tests,-skip '^($(SLOW))$$' ./...)

test-slow:
	$(call run-tests,slow-tests,-run '^($(SLOW))$$' $(SLOW_PACKAGES))
	@if [ "$$(go env CGO_ENABLED)" = 1 ]; then $(GOTESTSUM) -- -vet=off -race $(RACY); \
	else echo "Skipped the race detector, which needs a C compiler"; [ -z "$(STRICT)" ]; fi

# apidiff succeeds whatever it finds, so a break shows only in what it prints.
api: $(RELEASED_API)
	go tool apidiff -m -incompatible $(RELEASED_API) sinew > bin/api-breaks
	@if [ -s bin/api-breaks ]; then cat bin/api-breaks; echo "These changes break the API of $(RELEASED)"; exit 1; fi

linter: $(GOLANGCI_LINT)

lint: linter node_modules
	go vet ./...
	$(GOLANGCI_LINT) run
	npx eslint .
	npx prettier --check --log-level warn static/js static/css static/tests/*.js e2e/testdata/*.js
	npx tsc -p .

generate:
	go tool templ fmt web
	go tool templ generate -path web -include-version=false
	go generate ./...

vendor: node_modules
	rm -rf static/vendor && mkdir -p static/vendor/uplot static/vendor/inter
	cd node_modules/uplot && cp LICENSE dist/uPlot.esm.js dist/uPlot.min.css ../../static/vendor/uplot/
	cp node_modules/uplot/dist/uPlot.d.ts static/vendor/uplot/uPlot.esm.d.ts
	cd node_modules/@fontsource-variable/inter && cp LICENSE files/inter-latin-wght-normal.woff2 ../../../static/vendor/inter/

# The comparison with PyTorch and ONNX Runtime needs the peers' scripts beside the public recordings.
bench: node_modules
	go test -run '^$$' -bench . -benchtime 1x -timeout 2h -p 1 -v ./... | grep -vE '^(\?|ok|PASS|goos|goarch|pkg|cpu)'

# The ordinary tests kill four times. This takes about 70 s.
kills:
	go test ./e2e -run '^$$' -bench Kills -benchtime 100x

# Linux only. About a quarter of an hour, on an otherwise idle machine.
load:
	go test ./e2e -run '^$$' -bench 'LoadLight|LoadRate|Simulator|ComingBack' -benchtime 1x
	SINEW_BENCH_LENGTH=10m go test ./e2e -run '^$$' -bench LoadHeavy -benchtime 1x -timeout 20m

dist:
	go run ./cmd/dist "$(DIST)" $(TARGETS)

node_modules: package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund
	@touch $@

# The release has no apidiff among its tools, so it is read with ours. A new Go or apidiff may store an API differently.
$(RELEASED_API): go.mod
	@git cat-file -e '$(RELEASED)^{commit}' 2>/dev/null || { \
	echo "The released commit $(RELEASED) is not here. Use a full clone, or run git fetch --unshallow."; exit 1; }
	@mkdir -p bin
	apidiff=$$(go tool -n apidiff) && source=$$(mktemp -d) && trap 'rm -rf "$$source"' EXIT && \
	git archive $(RELEASED) | tar -x -C "$$source" && cd "$$source" && "$$apidiff" -m -w "$(CURDIR)/$@" sinew

$(GOLANGCI_LINT):
	GOBIN=$(CURDIR)/bin go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(subst bin/golangci-lint-,,$@)
	mv bin/golangci-lint $@
