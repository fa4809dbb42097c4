version: "2"
linters:
  enable: [bodyclose, copyloopvar, errorlint, gocritic, misspell, nilerr, rowserrcheck, unconvert, unparam, usestdlibvars]
  settings:
    misspell:
      locale: UK
      mode: restricted
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
