# Each tests/fuzz/fuzz_*.c feeds one parser to libFuzzer, under ASan and UBSan.
#
# make fuzz        FUZZ_SECONDS on each, or on those in FUZZ_TARGETS; the corpus grows from run to run
# make fuzz-quick  a fixed number of inputs from a fixed seed
FUZZ_TARGETS ?= $(patsubst tests/fuzz/fuzz_%.c,%,$(sort $(wildcard tests/fuzz/fuzz_*.c)))
FUZZ_SECONDS ?= 600
FUZZ_PACKAGES := clang libclang-rt-dev zstd
CHECK_PACKAGES += $(FUZZ_PACKAGES)
FUZZ_BUILD := $(BUILD)/fuzz
FUZZ_CFLAGS := -O0 -gline-tables-only -DHS_NO_X86_KERNELS -fno-sanitize-recover=all \
               -fsanitize=fuzzer-no-link,address,undefined,float-cast-overflow

$(BUILD)/fuzz_%: $(BUILD)/tests/fuzz/fuzz_%.o $(BUILD)/tests/fuzz/support.o \
                 $(filter-out $(BUILD)/sim/cli/%,$(OBJECTS))
	$(CC) $(CFLAGS) -fsanitize=fuzzer $^ $(LIBRARIES) -o $@

.PHONY: setup-fuzz fuzzers fuzz fuzz-quick
setup-fuzz: setup
	tools/install-packages.sh $(FUZZ_PACKAGES)

fuzzers: setup-fuzz
	$(MAKE) -s BUILD=$(FUZZ_BUILD) CC=clang CFLAGS='$(FUZZ_CFLAGS)' \
	    $(FUZZ_TARGETS:%=$(FUZZ_BUILD)/fuzz_%)

fuzz: fuzzers
	for target in $(FUZZ_TARGETS); do \
	    tests/fuzz/run.sh $(FUZZ_BUILD) $$target corpus -max_total_time=$(FUZZ_SECONDS) || exit 1; \
	done

fuzz-quick: fuzzers
	rm -rf $(FUZZ_BUILD)/quick
	for target in $(FUZZ_TARGETS); do \
	    tests/fuzz/run.sh $(FUZZ_BUILD) $$target quick -seed=1 -runs=3000 || exit 1; \
	done
