# make               build build/hashsim; with V=1, any target shows its commands
# make setup         install the Debian packages that building, running and `make test` need
# make run           run the shipped experiments into results/
# make test          run the unit and end-to-end tests
# make lint          check formatting and layers, and run the linters and the strict compile
# make bench         time hashsim beside plain programs and other libraries
# make reference     renew results/reference/, and the manual's output, pictures and tables
# make install       also uninstall and deb; see packaging/install.mk
#
# The files tests/*.mk add tests with heavier needs, and install those themselves.
# `make setup-checks` installs what all of them need, at once.

BUILD ?= build
CFLAGS ?= -O2 -g

# In place of the commands, the first compilation prints one line, unless make was given -s.
ifneq ($(V),1)
.SILENT:
ifeq ($(findstring s,$(firstword -$(MAKEFLAGS))),)
ANNOUNCE = $(info Building hashsim in $(BUILD)/)$(eval ANNOUNCE :=)
endif
endif

# Fused multiply-adds would make results depend on the processor.
LANGUAGE := -std=c11 -D_XOPEN_SOURCE=700 -D_FILE_OFFSET_BITS=64 -I. -ffp-contract=off
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wpedantic -Wstrict-prototypes -Wmissing-prototypes
COMPILE = $(ANNOUNCE)$(CC) $(LANGUAGE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP
LIBRARIES := -lmurmurhash -lmd -lz -lzstd -lyaml -lcsv -ljansson -lm -pthread

BUILD_PACKAGES := gcc make libc6-dev libxxhash-dev libmurmurhash-dev libmd-dev zlib1g-dev \
                  libzstd-dev libyaml-dev libcsv-dev libjansson-dev
CHART_PACKAGES := gnuplot-nox fonts-dejavu-core
TEST_PACKAGES := g++ libcmocka-dev libpcg-cpp-dev python3-pytest python3-pytest-xdist \
                 python3-xxhash
PACKAGES := $(BUILD_PACKAGES) $(CHART_PACKAGES) $(TEST_PACKAGES)

# `make setup run` and `make setup install` leave out what only the tests need.
ifeq ($(filter-out setup run install,$(MAKECMDGOALS)),)
UNWANTED_PACKAGES := $(if $(filter run install,$(MAKECMDGOALS)),$(TEST_PACKAGES))
endif

SOURCES := $(sort $(shell find schemes sim -name '*.c'))
EXPERIMENTS := $(sort $(wildcard experiments/*.yaml))
PLOTS := $(sort $(wildcard plots/*.gp))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o) $(BUILD)/embedded/plots.o $(BUILD)/embedded/experiments.o
HASHSIM := $(BUILD)/hashsim

.PHONY: all setup setup-checks run reference clean
.DELETE_ON_ERROR:
.SECONDARY:

all: $(HASHSIM)

$(HASHSIM): $(OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBRARIES) -o $@

# With `make -j setup run`, nothing is compiled before the packages are there.
AFTER_SETUP := $(filter setup,$(MAKECMDGOALS))

$(BUILD)/%.o: %.c | $(AFTER_SETUP)
	mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

$(BUILD)/embedded/%.o: $(BUILD)/embedded/%.c | $(AFTER_SETUP)
	$(CC) $(LANGUAGE) $(CFLAGS) -c $< -o $@

# The folder is a prerequisite too, so that a renamed or removed file is noticed.
$(BUILD)/embedded/plots.c: $(PLOTS)
$(BUILD)/embedded/experiments.c: $(EXPERIMENTS)
$(BUILD)/embedded/%.c: % tools/embed.sh
	mkdir -p $(@D)
	tools/embed.sh embedded_$* $(filter $*/%,$^) > $@

setup:
	tools/install-packages.sh $(filter-out $(UNWANTED_PACKAGES),$(PACKAGES))

setup-checks: setup
	tools/install-servers.sh '$(CHECK_SERVICES)' $(sort $(CHECK_PACKAGES))

run: $(HASHSIM)
	$(HASHSIM) run $(EXPERIMENTS) --out results

reference: $(HASHSIM)
	tools/install-packages.sh parallel
	tools/renew-reference.sh $(HASHSIM)

clean:
	rm -rf $(BUILD)

include packaging/platform.mk packaging/install.mk $(sort $(wildcard tests/*.mk bench/*.mk tools/*.mk))
-include $(shell find $(BUILD) -name 'release-*' -prune -o -name '*.d' -print 2>/dev/null)
