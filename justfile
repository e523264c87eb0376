set positional-arguments

# Run every experiment, and write results/ and plots/. Takes the arguments of `suffixlab bench`.
bench-all *args:
    cargo bench-all "$@"

# Redraw the tables and plots from the CSV files.
report *args:
    cargo run --release --locked --package suffixlab -- report "$@"

# Run the tests.
test:
    cargo test

# Test `suffixlab submit` on a one-node Slurm of its own. Needs Debian's slurm-wlm and munge.
test-slurm *binary:
    bash scripts/test-slurm "$@"

# Install the last commit from git and from its packages, and run each. Takes --debug.
test-install *args:
    bash scripts/test-install "$@"

# Run the criterion benches of the builders, engines and sequences.
micro *args:
    cargo bench --bench builders --bench engines --bench sequences -- "$@"

# Run what CI runs.
ci:
    bash .ci/run
