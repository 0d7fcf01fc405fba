name: Coverage

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  coverage:
    runs-on: ubuntu-latest
    env:
      MAKEFLAGS: -j3
      NOT_CRAN: "true"
    steps:
      - uses: actions/checkout@v7
      - uses: r-lib/actions/setup-r@v2
        with:
          use-public-rspm: true
      - uses: r-lib/actions/setup-r-dependencies@v2
        with:
          extra-packages: any::covr
      - name: Measure the lines that the tests reach
        shell: Rscript {0}
        run: |
          coverage <- covr::package_coverage(quiet = FALSE)
          covr::to_cobertura(coverage, "coverage.xml")
          share <- covr::percent_coverage(coverage)
          write(sprintf("The tests reach %.1f%% of lines.", share), Sys.getenv("GITHUB_STEP_SUMMARY"))
      - uses: actions/upload-artifact@v7
        with:
          name: coverage
          path: coverage.xml
