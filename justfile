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

# Run the criterion benches of the builders, engines and sequences.
micro *args:
    cargo bench --bench builders --bench engines --bench sequences -- "$@"

# Run what CI runs.
ci:
    bash .ci/run
