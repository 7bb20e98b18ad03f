# Each tests/unit/test_*.c is a cmocka program. tests/e2e/ drives the binary through pytest.
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard tests/unit/test_*.c)))
UNIT_SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(filter-out tests/unit/test_%,$(wildcard tests/unit/*.c)))
PYTEST ?= /usr/bin/python3 -B -m pytest -q -rs -p no:cacheprovider
IN_PARALLEL ?= -n auto
E2E_TESTS ?= tests/e2e

$(UNIT_TESTS): $(BUILD)/%: $(BUILD)/%.o $(UNIT_SUPPORT) $(filter-out $(BUILD)/sim/cli/%,$(OBJECTS))
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBRARIES) -lcmocka -lstdc++ -o $@

$(BUILD)/tests/unit/test_pcg: $(BUILD)/tests/unit/pcg_reference.o
$(BUILD)/%.o: %.cpp | $(AFTER_SETUP)
	mkdir -p $(@D)
	$(CXX) -I. -O1 -c $< -o $@

.PHONY: test test-unit test-e2e
test: test-unit test-e2e

test-unit: $(UNIT_TESTS)
	for program in $^; do $$program || exit 1; done

test-e2e: $(HASHSIM)
	HASHSIM=$(abspath $(HASHSIM)) $(PYTEST) $(IN_PARALLEL) $(E2E_TESTS)

# What ThreadSanitizer runs.
.PHONY: test-threads
test-threads: $(HASHSIM) $(BUILD)/tests/unit/test_router
	$(BUILD)/tests/unit/test_router
	HASHSIM=$(abspath $(HASHSIM)) $(PYTEST) $(IN_PARALLEL) tests/e2e -m threads
