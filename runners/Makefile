# Builds the rival runners into target/. A runner file's `build` command calls this.
#
# The rivals are compiled for this machine's processor. Our own kernels choose their instructions
# at run time, so a portable build of a rival would favour us.

CXXFLAGS = -std=c++17 -O3 -march=native -DNDEBUG

.PHONY: dynamic rust saxpy sdsl

rust:
	cd rust && cargo build --release --locked --quiet --target-dir ../target

saxpy: target/saxpy

# Its Re-Pair needs none of the package's dependencies.
target/saxpy:
	python3 -m venv $@.$$$$/tools && \
	$@.$$$$/tools/bin/pip install --quiet --disable-pip-version-check --no-deps --target $@.$$$$/whole saxpy==2.0.1 && \
	mv $@.$$$$/whole $@; status=$$?; rm -rf $@.$$$$; exit $$status

sdsl: target/sdsl-runner
dynamic: target/dynamic-runner

target/sdsl-runner: LDLIBS = -lsdsl -ldivsufsort -ldivsufsort64

# Two runs may build at once, so the program takes its name only when it is whole.
target/%-runner: %/runner.cpp timing.hpp Makefile
	mkdir -p target
	$(CXX) $(CXXFLAGS) -DFLAGS='"$(CXXFLAGS)"' $< -o $@.$$$$ $(LDLIBS) && mv $@.$$$$ $@
