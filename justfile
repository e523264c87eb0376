set positional-arguments

# Run every experiment, and write results/ and plots/. Takes the arguments of `suffixlab bench`.
bench-all *args:
    cargo bench-all "$@"

# The same, with the rivals in runners/ beside our methods. One that is not installed is passed over.
bench-rivals *args:
    cargo bench-all $(printf -- '--runner %s ' runners/*.toml) "$@"

# Write the real variants between the strains into FOLDER/strains. Needs Debian's minimap2 and ragout-examples.
strain-variants folder:
    python3 scripts/strain_variants.py --out "$1/strains" $(printf '/usr/share/doc/ragout/examples/S.Aureus/references/%s.fasta.gz ' COL USA300_FPR3757 N315 RF122)

# Generate a human-sized genome in a folder, and index it within a bound. Needs 6 GB of disk.
human folder="target/human" bases="3100000000" memory="5G":
    mkdir -p "$1"
    cargo run --release --locked --package suffixlab -- generate --bases "$2" -o "$1/genome.fa"
    cargo run --release --locked --package suffixlab -- index build "$1/genome.fa" --memory "$3" -o "$1/genome.idx"

# Build and update bwa's index of a human-sized genome within 12 GB, and place reads. Needs bwa and 25 GB of disk.
human-bwa folder="target/human-bwa":
    cargo bench-all bwa-human --profile paper --out "$1"

# Redraw the tables and plots from the CSV files.
report *args:
    cargo run --release --locked --package suffixlab -- report "$@"

# Redraw the committed results, and the figures that the README and the docs take from them.
figures:
    cargo run --release --locked --package suffixlab -- report --fill README.md --fill docs/results.md
    for run in results/every-rebuild results/full-size results/human-scale results/bwa-human; do cargo run --release --locked --package suffixlab -- report --out "$run"; done

# Check that no library has broken a program written against the release. Needs cargo-semver-checks and Python.
semver release="a44e4bb":
    bash scripts/check-semver "$1"
    python3 scripts/released_examples.py "$1"

# Run the tests.
test:
    cargo test

# Build the wheel of the Python module, and lint and test it in a new environment.
test-python:
    bash .ci/check-python

# Time the Python module beside the Rust library and pydivsufsort, on a file of bases such as E.coli.
bench-python text *args:
    bash scripts/python-env target/python --release
    cargo build --release --locked --package suffixlab-python --example library
    target/python/bin/python crates/python/benches/overhead.py "${CARGO_TARGET_DIR:-target}/release/examples/library" "$@"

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
